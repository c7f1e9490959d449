// What is known about a refined subgame and about the assembled plan.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "efce/plan.hpp"
#include "efce/progress.hpp"
#include "efce/summary.hpp"
#include "model/settings.hpp"

namespace efce {

/// A solver's own point at one iteration, before any mixing with the blueprint.
struct TracePoint {
  std::int64_t iteration = 0;
  /// By how much the most violated constraint is broken.
  double worst_violation = 0;
  double violation = 0;
  double welfare = 0;
  double upper_bound = 0;
};

/// The method of a table that a grown diagram gave. Such a table is always kept with its mixture.
constexpr std::string_view kGrownMethod = "grown";

/// One row of the per-subgame table as it is stored, with the columns that only efce reads.
struct SubgameRecord : SubgameSummary {
  /// How much of `seconds` was spent in the solver.
  double solver_seconds = 0;
  /// When the work began, in seconds since 1970.
  double started = 0;
  int rank = 0;
  int thread = 0;
  /// A hash of the method, tolerances and limits that the search ran with. The lowest bit is 0 if
  /// the search was stopped before its end.
  std::uint64_t settings = 0;
  /// A hash of the subgame's entries.
  std::uint64_t table_hash = 0;
};

/// What `Summary::equilibrium` holds.
inline bool is_equilibrium(const Summary& summary) {
  const PerPlayer<double>& gains = summary.exploitability.refined;
  return gains[0] + gains[1] <= summary.safety.allowed;
}

/// What `Summary::optimal` holds, for a job with these settings.
inline bool is_optimal(const Summary& summary, const SolverSettings& solver) {
  if (!summary.complete || !summary.safe || solver.objective != Objective::kWelfare) return false;
  // The gaps of converged subgames add up to no more than the tolerance, but for rounding.
  if (summary.subgames.total > 0 && summary.subgames.converged == summary.subgames.total)
    return true;
  return std::abs(summary.welfare.upper_bound - summary.welfare.refined) <=
         solver.tolerance * summary.game.payoff_scale;
}

/// Whether a safe plan's welfare lies above the proven bound by more than the solver's tolerance,
/// so that only the violation that is tolerated can have bought it.
inline bool rests_on_tolerance(const Summary& summary, double solver_tolerance) {
  return summary.safe && summary.subgames.converged < summary.subgames.total &&
         summary.welfare.refined - summary.welfare.upper_bound >
             solver_tolerance * summary.game.payoff_scale;
}

/// Whether a plan is called an equilibrium only because play seldom reaches its bad advice.
inline bool hides_bad_advice(const Summary& summary) {
  constexpr double kLargeRegret = 0.05;
  const PerPlayer<double>& regrets = summary.conditional_regret.refined;
  return summary.equilibrium &&
         std::max(regrets[0], regrets[1]) >
             std::max(kLargeRegret * summary.game.payoff_scale, summary.safety.allowed);
}

/// A payoff, a welfare or a gain as it is shown: 0 if it is only what rounding leaves.
inline double without_rounding(double value, const GameSize& game) {
  return std::abs(value) <= 1e-12 * game.payoff_scale ? 0 : value;
}

/// The moves from the start of the game to a leaf.
struct LineOfPlay {
  struct Move {
    /// The player who moves, or `kChancePlayer`.
    Player player = 0;
    std::string label;
  };
  std::vector<Move> moves;
  PerPlayer<double> payoffs{};
  /// The probability that obedient play follows this line, or one like it.
  double blueprint = 0;
  double refined = 0;
  /// How many lines have its payoffs and, to three digits, its odds. The count includes this line.
  std::int64_t alike = 1;
};

struct LikeliestLines {
  /// The lines by their refined probability, the likeliest first.
  std::vector<LineOfPlay> lines;
  /// How many subgames might hold likelier lines, and were not read.
  std::int64_t subgames_left_out = 0;
};

/// What a player gains by leaving the mediator at one trigger.
struct TriggerRecord {
  /// These constants stand in the place of the infoset and of the action, for a trigger that has
  /// none.
  static constexpr std::int64_t kBeforeTheGame = -1;
  static constexpr int kBeforeAdvice = 0;

  /// The player is counted from 1, as are the infoset and the action that was advised there.
  int player = 0;
  std::int64_t infoset = 0;
  int action = 0;
  /// The subgame in which the trigger lies, or `kInTrunk`.
  std::int64_t subgame = 0;
  double blueprint_gain = 0;
  double refined_gain = 0;
  double excess = 0;
};

}  // namespace efce
