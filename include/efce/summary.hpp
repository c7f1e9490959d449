// The verdict on a plan: what summary.json holds. The manual's concepts page defines the terms.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "efce/game.hpp"
#include "efce/termination.hpp"

namespace efce {

struct GameSize {
  struct Seat {
    std::string name;
    /// How many sequences the player has, counting the empty one.
    std::int64_t sequences = 0;
  };

  /// The sequences of the first two of `players`.
  PerPlayer<std::int64_t> sequences{};
  std::int64_t leaves = 0;
  std::int64_t plan_entries = 0;
  double payoff_range = 1;
  /// What the tolerances are fractions of: `safety.scale` if the job gives it, or else the range
  /// without outlying payoffs.
  double payoff_scale = 1;
  bool has_chance = false;
  std::vector<Seat> players = {};  // NOLINT(readability-redundant-member-init): it may be left out
};

/// One player's figures under one plan.
struct PlayerFigures {
  /// What the player expects if all obey.
  double payoff = 0;
  /// All that the best way of disobeying gains.
  double exploitability = 0;
  /// The most that disobeying gains at one trigger, given that obedient play reaches it.
  double conditional_regret = 0;
};

struct PlayerSummary {
  PlayerFigures blueprint;
  PlayerFigures refined;
};

/// The values of `safety.mediator`. A sealed mediator could draw all its advice before the game. An
/// informed one is shown each infoset that play reaches, and may use that in later advice to
/// anyone.
enum class MediatorKind : std::uint8_t { kSealed, kInformed };

struct Summary {
  bool complete = false;
  bool safe = false;
  bool fully_safe = false;
  GameSize game;
  struct Subgames {
    std::int64_t total = 0;
    std::int64_t done = 0;
    std::int64_t converged = 0;
    /// How many subgames the call that made this summary refined.
    std::int64_t refined_now = 0;
  } subgames;
  struct Welfare {
    double blueprint = 0;
    double refined = 0;
    double upper_bound = 0;
  } welfare;
  struct Safety {
    double total_excess = 0;
    double max_excess = 0;
    double allowed = 0;
    double max_flow_error = 0;
  } safety;
  // The three members that come in pairs repeat the figures of the first two of `players`.
  struct Exploitability {
    PerPlayer<double> blueprint{};
    PerPlayer<double> refined{};
  } exploitability;
  /// The payoffs are NaN in a result that efce 1.0 wrote, until it is validated again.
  struct Payoffs {
    PerPlayer<double> blueprint{};
    PerPlayer<double> refined{};
  } payoffs;
  /// Whether the refined plan's exploitabilities sum to at most `safety.allowed`.
  bool equilibrium = false;
  /// The regrets are NaN in a result from before efce 1.2, until it is validated again.
  struct ConditionalRegret {
    PerPlayer<double> blueprint{};
    PerPlayer<double> refined{};
  } conditional_regret;
  /// Whether the plan is safe, and its welfare is within the solver's tolerance of the upper bound.
  /// A job without an objective is never optimal.
  bool optimal = false;
  TerminationCounts terminations;
  // NOLINTBEGIN(readability-redundant-member-init): these members may be left out
  std::vector<PlayerSummary> players = {};
  /// The mediator, and the players who are bound to obey, that all the verdicts are for.
  MediatorKind mediator = MediatorKind::kSealed;
  std::vector<Player> committed = {};
  /// The least payoff that each player must get, or minus infinity. It is empty in a job without
  /// floors. What the refined payoffs fall short by is part of `safety.total_excess`.
  std::vector<double> floors = {};
  // NOLINTEND(readability-redundant-member-init)
};

}  // namespace efce
