// What a job asks of a refinement. The defaults here are the defaults of a job file.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "efce/game.hpp"
#include "efce/summary.hpp"
#include "model/game/players.hpp"
#include "model/mode.hpp"

namespace efce {

/// The values of `safety.bounds`.
enum class BoundsKind { kPooled, kPaper };

/// The values of `safety.concept`: when a player may leave the mediator. That is after hearing any
/// advice, at any infoset before hearing its advice, or only before the game.
enum class Concept { kEfce, kEfcce, kNfcce };

/// The values of `solver.diagram`: whether a subgame's diagram has all pure
/// profiles, or only those that pricing finds.
enum class DiagramKind : std::uint8_t { kAuto, kFull, kGrown };

/// What that choice comes to for one subgame. The values are stored in run folders.
enum class DiagramUse : std::uint8_t {
  /// The subgame has its full diagram, or needs none.
  kFull,
  kGrown,
  /// The full diagram is large, and is searched only if the grown one proves no optimum.
  kGrownThenFull,
};

/// The value of `safety.floors`: the least payoff that each player must get.
struct Floors {
  /// Whether each player's floor is their payoff under the blueprint.
  bool are_blueprints = false;
  /// Otherwise this has a floor for each player, or minus infinity. It is empty if nobody has one.
  ByPlayer<double> given;

  [[nodiscard]] bool any() const { return are_blueprints || !given.empty(); }
  /// A player's floor, less the offset that has been taken off their `blueprint` payoff.
  [[nodiscard]] double of(Player player, double blueprint, double offset) const {
    if (are_blueprints) return blueprint;
    return given.empty() ? -kInfinity : given[player] - offset;
  }
};

struct SafetySettings {
  BoundsKind bounds = BoundsKind::kPooled;
  double tolerance = 1e-5;
  /// If set, this scale takes the place of the game's own payoff scale.
  std::optional<double> scale;
  Concept solution_concept = Concept::kEfce;
  MediatorKind mediator = MediatorKind::kSealed;
  /// The players who are bound to obey, in ascending order.
  std::vector<Player> committed;
  Floors floors;

  /// Whether the job has a rule that the readers of format 1 know nothing of.
  [[nodiscard]] bool has_later_rules() const {
    return mediator != MediatorKind::kSealed || !committed.empty() || floors.any();
  }
};

/// What each player's payoff counts for in welfare.
struct WelfareWeights {
  /// A player who is not listed has the weight 1.
  ByPlayer<double> of;

  [[nodiscard]] double operator[](Player player) const {
    return player < std::ssize(of) ? of[player] : 1;
  }

  /// Whether welfare is the plain sum of the payoffs.
  [[nodiscard]] bool is_plain() const { return std::ranges::count(of, 1) == std::ssize(of); }

  /// The weighted sum of `payoff(player)`.
  template <typename Payoff>
  [[nodiscard]] double welfare(Range<Player> players, const Payoff& payoff) const {
    double sum = 0;
    for (const Player player : players) sum += (*this)[player] * payoff(player);
    return sum;
  }

  [[nodiscard]] double welfare(const Payoffs& payoffs) const {
    return welfare(indices<Player>(payoffs.size()), [&](Player player) { return payoffs[player]; });
  }
};

struct SolverSettings {
  /// The method is "auto", "lp", or the name of one solver.
  std::string method = "auto";
  Objective objective = Objective::kWelfare;
  double tolerance = 1e-4;
  std::int64_t max_iterations = 200'000;
  std::optional<double> max_seconds;
  /// Seeds the random start of a search without an objective, and the pricing of a grown diagram.
  std::int64_t seed = 1;
  WelfareWeights weights;
  DiagramKind diagram = DiagramKind::kAuto;
};

/// What a subgame's tolerances are relative to. The units of all sum to at most the payoff scale.
inline double subgame_unit(double payoff_scale, double reach, std::size_t subgame_count) {
  return payoff_scale * ((reach + 1.0 / static_cast<double>(subgame_count)) / 2);
}

}  // namespace efce
