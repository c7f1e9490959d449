// What can be read of a plan from a result. The manual's concepts page defines the terms.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "efce/game.hpp"
#include "efce/termination.hpp"

namespace efce {

/// Stands for the trunk in the place of a subgame's number. Subgames count from 0.
constexpr std::int64_t kInTrunk = -1;

/// A sequence as files name it: actions count from 1, and 0,0 is the empty sequence. Infosets count
/// from 1 too, unless the game numbers its own.
struct SequenceName {
  std::int64_t infoset = 0;
  int action = 0;
  auto operator<=>(const SequenceName&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The probability that the mediator's advice includes both sequences of a pair.
struct PlanEntry {
  PerPlayer<SequenceName> pair;
  double probability = 0;
};

/// The same for any number of players. A situation has a sequence for each.
struct SituationEntry {
  std::vector<SequenceName> situation;
  double probability = 0;
};

/// One row of the per-subgame table. Its welfare is what its leaves add to the whole game's.
struct SubgameSummary {
  std::int64_t subgame = 0;
  std::string label;
  std::int64_t entries = 0;
  /// The probability that play ends in the subgame.
  double reach = 0;
  double blueprint_welfare = 0;
  double refined_welfare = 0;
  double upper_bound = 0;
  double violation = 0;
  std::int64_t iterations = 0;
  /// Wall time, from building the subgame to having its table.
  double seconds = 0;
  /// Whether the table meets the job's present tolerances.
  bool converged = false;
  /// The solver, such as "pdhg" or "clp", or several joined by "+". The method is "self-play"
  /// without an objective, and "blueprint" where there was nothing to solve.
  std::string method;
  Termination termination = Termination::kConverged;
};

/// The mediator's advice after some moves that were each advised and obeyed.
struct Advice {
  struct Move {
    /// The move as it is given in a history: its label, or "#" and its number where that would not
    /// do.
    std::string name;
    std::string label;
    std::string meaning;
    /// The probability that the move is advised next under each plan, or nothing if that plan never
    /// comes here.
    std::optional<double> blueprint;
    std::optional<double> refined;
  };

  /// The probability that obedient play comes here, chance included.
  double blueprint_reach = 1;
  double refined_reach = 1;
  /// The first two payoffs at the end of the game. The next five members are not set there.
  std::optional<PerPlayer<double>> payoffs;
  /// Who moves next. For `kChancePlayer` there is no infoset, and both probabilities of a move are
  /// those of the outcome.
  Player player = 0;
  std::int64_t infoset = 0;
  std::string infoset_name;
  std::int64_t subgame = kInTrunk;
  std::vector<Move> moves;

  /// Every player's payoff at the end of the game. The list is empty before that.
  // NOLINTNEXTLINE(readability-redundant-member-init): it may be left out
  std::vector<double> all_payoffs = {};
};

}  // namespace efce
