// A player who knows the plan, and disobeys it in the way that gains the most.
#pragma once

#include <map>

#include "pipeline/play/mediator.hpp"

namespace efce {

class Deviator {
 public:
  /// Works out the player's best deviations, which needs every subgame of the plan.
  Deviator(Plan& plan, Player player);

  [[nodiscard]] Player player() const { return player_; }
  /// What the player expects from obeying, and on top of that from deviating.
  [[nodiscard]] double obedient_payoff() const { return obedient_payoff_; }
  [[nodiscard]] double exploitability() const { return exploitability_; }

  /// Opts out, if the mediator offers that now and it is best. Call it before each move.
  void consider_offer(Mediator& mediator) const;
  /// The action to take at the player's turn.
  int choose(Mediator& mediator, std::optional<int> advised);

 private:
  [[nodiscard]] bool leaves_at(const Mediator& mediator, const Trigger& trigger) const;
  /// The action that is worth most to one who left at `trigger`.
  int best_action(const Plan::LoadedRegion& loaded, Infoset infoset, const Trigger& trigger);

  const PreparedJob& prepared_;
  Player player_;
  double obedient_payoff_ = 0;
  double exploitability_ = 0;
  /// Whether to leave at each trigger, by region and `Trigger::id`, because no later triggers gain
  /// more.
  std::map<std::int64_t, std::vector<bool>> leaves_;
  std::vector<double> trunk_values_;
  std::int64_t latest_subgame_ = kInTrunk;
  /// The `deviation_values` of `latest_subgame_`, by the trigger's infoset.
  std::map<std::uint32_t, std::vector<double>> subgame_values_;
};

}  // namespace efce
