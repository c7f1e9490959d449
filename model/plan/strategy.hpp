// What a plan advises at each infoset, as one sees it who watches obedient play. With z a leaf,
//
//     reach(s) = sum over the leaves z at or below the sequence s of
//                chance(z) x[the situation of z]
//
// Play comes to an infoset with the sum of its actions' reach, and each action is advised there in
// proportion to its own.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "model/plan/values.hpp"

namespace efce {

struct InfosetAdvice {
  /// The probability that obedient play comes here.
  double reach = 0;
  /// The probability that each action is advised then. Where the reach is 0, it is taken over all
  /// of the others' advice. The list is empty if the player's own advice never leads here, or if it
  /// takes two others who disobey to come here.
  std::vector<double> probabilities;
};

/// Each player's advice, by infoset number.
using Strategies = ByPlayer<std::unordered_map<std::int64_t, InfosetAdvice>>;

/// A builder is given every subgame, and last the trunk.
class StrategyBuilder {
 public:
  explicit StrategyBuilder(const TrunkSlots& slots)
      : slots_(slots), in_subgames_(slots.sequence_slots()), strategies_(slots.players().size()) {}

  void add(const Region& subgame, std::span<const double> table);
  [[nodiscard]] Strategies finish(const Region& trunk, std::span<const double> table) &&;

 private:
  /// Records the region's own infosets. `reach` has a number for each sequence, and comes in with
  /// the reach of the leaves in other regions.
  void add_own(const Region& region, std::span<const double> table, Player player,
               std::span<const double> marginals, std::span<double> reach);

  const TrunkSlots& slots_;
  /// The reach of the subgames' leaves, by trunk slot.
  std::vector<double> in_subgames_;
  Strategies strategies_;
};

}  // namespace efce
