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
      const bool is_parent = row == finder_.parent_row_;
      if (finder_.situations_ == nullptr)
        return is_parent ? parent_ : Entry(start_ + row * stride_);
      return finder_.situations_->find_with(
          situation_, finder_.player_,
          is_parent ? finder_.parent_.first : Sequence(finder_.rows_.first + row));
    }

   private:
    friend class RowFinder;
    Rows(const RowFinder& finder, Situation situation) : finder_(finder), situation_(situation) {}

    const RowFinder& finder_;
    Situation situation_;
    /// In a block, the rows' entries are evenly spaced.
    Entry start_;
    std::uint32_t stride_ = 0;
    Entry parent_;
  };

  RowFinder(const Region& region, Player player)
      : region_(region), situations_(region.layout.situations()), player_(player) {}

  /// The rows are `first` and the later actions of its infoset: `infoset`, or one above it. The row
  /// with the number `parent_row`, if any, is the sequence that leads to `infoset` instead.
  void select(Infoset infoset, Sequence first, std::uint32_t parent_row = kNoIndex) {
    parent_row_ = parent_row;
    locate(infoset, first, rows_);
    if (parent_row != kNoIndex) locate(infoset, region_.trees[player_][infoset].parent, parent_);
  }

  /// The situation must be that of a node at or below the infoset that was selected.
  [[nodiscard]] Rows against(Situation situation) const {
    Rows rows(*this, situation);
    if (situations_ != nullptr) return rows;
    const SequenceTree& opposing = region_.trees[1 - player_];
    const Sequence other = situation[1 - player_];
    const Infoset theirs = opposing.infoset_of(other);
    const auto block_of = [&](const Place& place) {
      return region_.block(player_, place.infoset, {theirs, place.starts[theirs]});
    };
    const Block block = block_of(rows_);
    rows.start_ = block.at(rows_.action, opposing.action_of(other));
    rows.stride_ = block.player_stride;
    if (parent_row_ != kNoIndex)
      rows.parent_ = block_of(parent_).at(parent_.action, opposing.action_of(other));
    return rows;
  }

 private:
  /// A row, with its infoset and its action.
  struct Place {
    Sequence first;
    Infoset infoset;
    std::uint32_t action = 0;
    /// Where the row's block with each opposing infoset begins.
    std::vector<Entry> starts;
  };

  void locate(Infoset infoset, Sequence row, Place& place) const {
    place.first = row;
    if (situations_ != nullptr) return;
    const PairLayout& layout = region_.layout.pairs();
    place.infoset = region_.trees[player_].infoset_of(row);
    place.action = region_.trees[player_].action_of(row);
    place.starts.resize(region_.trees[1 - player_].infosets().size());
    for (const Link& link : layout.links(player_, infoset)) {
      place.starts[link.other] = place.infoset == infoset
                                     ? link.start
                                     : layout.find(player_, place.infoset, link.other)->start;
    }
  }

  const Region& region_;
  const SituationLayout* situations_;
  Player player_;
  Place rows_;
  std::uint32_t parent_row_ = kNoIndex;
  Place parent_;
};

}  // namespace efce
