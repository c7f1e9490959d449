// Hands out the slack of each trunk trigger to the ports, so that subgames can be solved apart. A
// trigger whose gain under the blueprint is g < 0 has the slack -g. Half of it lets the value of
// obeying fall, in equal amounts at the sequences that it obeys, and half lets the value of the
// best deviation rise. Both halves go down the player's tree, and a sequence divides them evenly
// among its infosets and ports. An infoset divides the first evenly among its actions. It gives
// each action all of the second, plus that action's distance from the best.
#pragma once

#include <span>
#include <vector>

#include "base/archive.hpp"
#include "model/plan/values.hpp"
#include "model/settings.hpp"

namespace efce {

/// A place where a trunk sequence runs into a subgame.
struct Port {
  /// The player's infosets in the subgame whose parent is that sequence.
  std::vector<Infoset> heads;
  /// Whether the port holds the leaves in the subgame that the sequence reaches with no further
  /// move.
  bool has_loose_leaves = false;
};

/// The ports of a sequence that the subgame borrows.
std::vector<Port> list_ports(const Region& subgame, Player player, Sequence sequence,
                             BoundsKind bounds);

/// All that the bounds need to know of one subgame under the blueprint.
struct PortValues {
  double reach = 0;
  double welfare = 0;
  /// The subgame's contributions to the trunk's values of obeying and of deviating.
  std::vector<Contribution> values;
  /// How many ports the subgame gives to each trunk sequence, in that sequence's slot.
  std::vector<Contribution> port_counts;
  /// The subgame's contributions to the totals of the blueprint's gains.
  std::vector<Contribution> gains;

  void transfer(Archive& archive) { archive(reach, welfare, values, port_counts, gains); }
};

PortValues evaluate_ports(const Region& subgame, std::span<const double> blueprint,
                          const TrunkSlots& slots, BoundsKind bounds,
                          const WelfareWeights& weights);

/// The `PortValues` of all subgames, added up by trunk slot. Their order decides the rounding.
struct PortSums {
  explicit PortSums(const TrunkSlots& slots)
      : values(slots.size()), port_counts(slots.sequence_slots()), gains(slots.sequence_slots()) {}
  void add(const PortValues& subgame);

  double welfare = 0;
  std::vector<double> values;
  std::vector<double> port_counts;
  std::vector<double> gains;
};

struct SafetyBounds {
  /// For each trunk slot, how far each port may move from the blueprint. A sequence's slot says by
  /// how much obeying may fall at each of its ports, and its slot with a trigger says by how much
  /// deviating may rise. Infinity means no bound.
  std::vector<double> slack;
  /// The whole game's welfare, and the exploitability summed over all players.
  double blueprint_welfare = 0;
  double blueprint_exploitability = 0;
  /// Each player's payoff in the whole game, less `Region::offsets`.
  ByPlayer<double> blueprint_payoffs;
};

/// The slack is that of the blueprint whose trunk has this table, and whose ports have these sums.
SafetyBounds share_slack(const Region& trunk, std::span<const double> blueprint,
                         const TrunkSlots& slots, const WelfareWeights& weights, PortSums ports);

}  // namespace efce
