// Hands out the slack of each trunk trigger to the ports, so that subgames can be solved apart.
#pragma once

#include <span>
#include <vector>

#include "model/settings.hpp"
#include "model/values.hpp"

namespace efce {

/// A place where a trunk sequence runs into a subgame.
struct Port {
  /// The player's infosets in the subgame whose parent is that sequence.
  std::vector<Infoset> heads;
  /// Whether it holds the leaves in the subgame that the sequence reaches with no further move.
  bool has_loose_leaves = false;
};

/// The ports of a sequence that the subgame borrows.
std::vector<Port> list_ports(const Region& subgame, Player player, Sequence sequence,
                             Bounds bounds);

/// How many ports the subgame gives to each trunk sequence, in that sequence's slot.
std::vector<Contribution> count_ports(const Region& subgame, const TrunkSlots& slots,
                                      Bounds bounds);

/// How far each port may move from the blueprint. A sequence's slot says by how much obeying may
/// fall at each of its ports, and its slot with a trigger says by how much deviating may rise.
/// Infinity means no bound.
///
/// `values` and `sums` are the blueprint's, from `evaluate_trunk`.
std::vector<double> share_slack(const Region& trunk, const TrunkSlots& slots, const Values& values,
                                std::span<const double> sums, std::span<const double> port_counts);

}  // namespace efce
