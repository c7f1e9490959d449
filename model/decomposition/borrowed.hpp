// Where the entries that a subgame borrows lie in the trunk.
#pragma once

#include <span>
#include <vector>

#include "model/decomposition/region.hpp"

namespace efce {

/// The trunk's number for a sequence that the subgame borrows.
inline Sequence sequence_in_trunk(const Region& trunk, const Region& subgame, Player player,
                                  Sequence sequence) {
  const SequenceTree& tree = subgame.trees[player];
  const Infoset infoset = tree[tree.infoset_of(sequence)].in_trunk;
  return trunk.trees[player][infoset].sequence(tree.action_of(sequence));
}

/// The trunk's entry for each that the subgame borrows, in their order.
std::vector<Entry> entries_in_trunk(const Region& trunk, const Region& subgame);

/// Sets the borrowed entries of a subgame's table from the trunk's table.
void borrow_entries(const Region& trunk, std::span<const double> trunk_table, const Region& subgame,
                    std::span<double> table);

}  // namespace efce
