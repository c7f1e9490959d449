// Quick access to the blocks of a layout of pairs, for the loops that evaluate deviations.
#pragma once

#include <vector>

#include "model/decomposition/region.hpp"

namespace efce {

/// Finds the entries of some of a player's sequences, the rows, in constant time. `select` names
/// them, and takes time in proportion to the opposing infosets that are connected to its infoset.
class RowFinder {
 public:
  RowFinder(const Region& region, Player player)
      : region_(region), player_(player), starts_(region.trees[1 - player].infosets().size()) {}

  /// The rows are `first` and the later actions of its infoset: `infoset`, or one above it.
  void select(Infoset infoset, Sequence first) {
    const Layout& layout = region_.layout;
    infoset_ = region_.trees[player_].infoset_of(first);
    action_ = region_.trees[player_].action_of(first);
    for (const Link& link : layout.links(player_, infoset)) {
      starts_[link.other] =
          infoset_ == infoset ? link.start : layout.find(player_, infoset_, link.other)->start;
    }
  }

  /// The entries that pair the rows with `other`, as a block of one column. `other` must be
  /// relevant to the infoset that was selected.
  [[nodiscard]] Block against(Sequence other) const {
    const SequenceTree& opposing = region_.trees[1 - player_];
    const Infoset theirs = opposing.infoset_of(other);
    const Block block = region_.block(player_, infoset_, {theirs, starts_[theirs]});
    return {block.at(action_, opposing.action_of(other)), block.player_stride, 0};
  }

 private:
  const Region& region_;
  Player player_;
  /// The infoset and the action of the first row.
  Infoset infoset_;
  std::uint32_t action_ = 0;
  std::vector<Entry> starts_;
};

}  // namespace efce
