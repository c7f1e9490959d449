// Quick access to a layout, for the loops that evaluate deviations.
#pragma once

#include <vector>

#include "model/decomposition/region.hpp"

namespace efce {

/// Finds the entries of some of a player's sequences, the rows, in constant time. `select` names
/// them, and takes time in proportion to the opposing infosets that are connected to its infoset.
class RowFinder {
 public:
  /// The entries of one situation with each row in the place of the player's own sequence.
  class Rows {
   public:
    [[nodiscard]] Entry operator[](std::uint32_t row) const {
      if (finder_.situations_ == nullptr) return Entry(start_ + row * stride_);
      return finder_.situations_->find_with(situation_, finder_.player_,
                                            Sequence(finder_.first_ + row));
    }

   private:
    friend class RowFinder;
    Rows(const RowFinder& finder, Situation situation) : finder_(finder), situation_(situation) {}

    const RowFinder& finder_;
    Situation situation_;
    /// In a block, the rows' entries are evenly spaced.
    Entry start_;
    std::uint32_t stride_ = 0;
  };

  RowFinder(const Region& region, Player player)
      : region_(region), situations_(region.layout.situations()), player_(player) {
    if (situations_ == nullptr) starts_.resize(region.trees[1 - player].infosets().size());
  }

  /// The rows are `first` and the later actions of its infoset: `infoset`, or one above it.
  void select(Infoset infoset, Sequence first) {
    first_ = first;
    if (situations_ != nullptr) return;
    const PairLayout& layout = region_.layout.pairs();
    infoset_ = region_.trees[player_].infoset_of(first);
    action_ = region_.trees[player_].action_of(first);
    for (const Link& link : layout.links(player_, infoset)) {
      starts_[link.other] =
          infoset_ == infoset ? link.start : layout.find(player_, infoset_, link.other)->start;
    }
  }

  /// The situation must be that of a node at or below the infoset that was selected.
  [[nodiscard]] Rows against(Situation situation) const {
    Rows rows(*this, situation);
    if (situations_ != nullptr) return rows;
    const SequenceTree& opposing = region_.trees[1 - player_];
    const Sequence other = situation[1 - player_];
    const Infoset theirs = opposing.infoset_of(other);
    const Block block = region_.block(player_, infoset_, {theirs, starts_[theirs]});
    rows.start_ = block.at(action_, opposing.action_of(other));
    rows.stride_ = block.player_stride;
    return rows;
  }

 private:
  const Region& region_;
  const SituationLayout* situations_;
  Player player_;
  /// The first row, with its infoset and its action.
  Sequence first_;
  Infoset infoset_;
  std::uint32_t action_ = 0;
  /// Where the rows' block with each opposing infoset begins.
  std::vector<Entry> starts_;
};

}  // namespace efce
