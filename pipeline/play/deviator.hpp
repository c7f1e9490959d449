// A player who knows the plan, and disobeys it in the way that gains the most.
#pragma once

#include <map>

#include "pipeline/play/mediator.hpp"

namespace efce {

class Deviator {
 public:
  /// Needs every subgame of the plan.
  Deviator(Plan& plan, Player player);

  [[nodiscard]] Player player() const { return player_; }
  /// What the player expects from obeying, and on top of that from deviating.
  [[nodiscard]] double obedient_payoff() const { return obedient_payoff_; }
  [[nodiscard]] double exploitability() const { return exploitability_; }

  /// The action to take at the player's turn.
  int choose(Mediator& mediator, std::optional<int> advised);

 private:
  /// The action that is worth most to one who disobeyed `trigger`. It is never the trigger itself.
  int best_action(const Plan::LoadedRegion& loaded, Infoset infoset, Sequence trigger);

  const PreparedJob& prepared_;
  Player player_;
  double obedient_payoff_ = 0;
  double exploitability_ = 0;
  /// By region and sequence: whether to disobey there because no later triggers gain more.
  std::map<std::int64_t, std::vector<bool>> disobeys_;
  std::vector<double> trunk_values_;
  std::int64_t latest_subgame_ = kInTrunk;
  /// Of that subgame, by the trigger's infoset.
  std::map<std::uint32_t, std::vector<double>> subgame_values_;
};

}  // namespace efce
