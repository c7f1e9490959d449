// What is known about a refined subgame and about the assembled plan.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/archive.hpp"
#include "efce/plan.hpp"
#include "efce/progress.hpp"
#include "efce/summary.hpp"
#include "model/game/players.hpp"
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

inline void transfer_fields(Archive& archive, GameSize::Seat& seat) {
  archive(seat.name, seat.sequences);
}

inline void transfer_fields(Archive& archive, GameSize& size) {
  archive(size.sequences, size.leaves, size.plan_entries, size.payoff_range, size.payoff_scale,
          size.has_chance, size.players);
}

inline void transfer_fields(Archive& archive, Summary& summary) {
  archive(summary.complete, summary.safe, summary.fully_safe, summary.game, summary.subgames,
          summary.welfare, summary.safety, summary.exploitability, summary.payoffs,
          summary.equilibrium, summary.conditional_regret, summary.optimal, summary.terminations,
          summary.players, summary.mediator, summary.committed, summary.floors);
}

/// One of the two plans of a `PlayerSummary`, and one of a plan's figures.
using WhichPlan = PlayerFigures PlayerSummary::*;
using WhichFigure = double PlayerFigures::*;
constexpr WhichPlan kBlueprintPlan = &PlayerSummary::blueprint;
constexpr WhichPlan kRefinedPlan = &PlayerSummary::refined;
constexpr WhichFigure kMeanPayoff = &PlayerFigures::payoff;
constexpr WhichFigure kExploitability = &PlayerFigures::exploitability;
constexpr WhichFigure kConditionalRegret = &PlayerFigures::conditional_regret;

/// One figure of one plan, for each player.
inline ByPlayer<double> figures_of(const Summary& summary, WhichPlan plan, WhichFigure figure) {
  ByPlayer<double> figures;
  for (const PlayerSummary& player : summary.players) figures.push_back(player.*plan.*figure);
  return figures;
}

/// The sum of the players' exploitabilities.
inline double total_exploitability(const Summary& summary, WhichPlan plan) {
  double sum = 0;
  for (const double gain : figures_of(summary, plan, kExploitability)) sum += gain;
  return sum;
}

/// The sum of the amounts by which the players' payoffs lie below their floors.
inline double floor_shortfall(const Summary& summary) {
  double sum = 0;
  for (const Player player : players_of(summary.floors))
    sum += std::max(0.0, summary.floors[player] - summary.players[player].refined.payoff);
  return sum;
}

/// The largest of the players' conditional regrets under the refined plan.
inline double worst_regret(const Summary& summary) {
  double worst = 0;
  for (const double regret : figures_of(summary, kRefinedPlan, kConditionalRegret))
    worst = std::max(worst, regret);
  return worst;
}

/// Gives the players the names that they have in their game.
inline void name_players(const Game& game, GameSize& size) {
  ByPlayer<std::string> names = player_names(game);
  for (const Player player : players_of(names))
    size.players.at(player).name = std::move(names[player]);
}

/// What to call a player in a sentence. A name that is only a number would not read as one.
inline std::string name_in(const GameSize& game, Player player) {
  const std::string& name = game.players.at(player).name;
  if (name.empty()) return usual_name(player);
  return name.find_first_not_of("0123456789") == std::string::npos ? "Player " + name : name;
}

/// The sequences of all players.
inline std::int64_t total_sequences(const GameSize& game) {
  std::int64_t sum = 0;
  for (const GameSize::Seat& seat : game.players) sum += seat.sequences;
  return sum;
}

/// The first two players' values, as the installed headers have them.
template <typename T>
PerPlayer<T> first_two(const ByPlayer<T>& values) {
  PerPlayer<T> pair{};
  std::copy_n(values.begin(), std::min(values.size(), pair.size()), pair.begin());
  return pair;
}

/// Fills in the members that come in pairs from `players`. Only programs that use the library read
/// those.
inline void fill_pairs(Summary& summary) {
  ByPlayer<std::int64_t> sequences;
  for (const GameSize::Seat& seat : summary.game.players) sequences.push_back(seat.sequences);
  summary.game.sequences = first_two(sequences);
  const auto fill = [&](auto& pairs, WhichFigure figure) {
    pairs = {first_two(figures_of(summary, kBlueprintPlan, figure)),
             first_two(figures_of(summary, kRefinedPlan, figure))};
  };
  fill(summary.payoffs, kMeanPayoff);
  fill(summary.exploitability, kExploitability);
  fill(summary.conditional_regret, kConditionalRegret);
}

/// What `Summary::equilibrium` holds.
inline bool is_equilibrium(const Summary& summary) {
  return total_exploitability(summary, kRefinedPlan) <= summary.safety.allowed;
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
  return summary.equilibrium &&
         worst_regret(summary) >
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
  ByPlayer<double> payoffs;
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
