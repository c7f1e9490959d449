// A job in a few words, for the top of a page.
#pragma once

#include <span>
#include <string>

#include "io/report/report.hpp"

namespace efce::html {

/// Plain text, from a resolved job: the game's parameters, the blueprint, the concept and the cut.
/// It says nothing of a key that the job lacks. Players have their names if there is a summary.
std::string setting_of(const Json& job, const Summary* summary = nullptr);

/// The name that a player has in all runs, escaped, or else "Player 1" and so on.
std::string player_name(const Comparison& comparison, Player player);

/// What a run's page owes to the way in which its subgames were refined.
struct Refining {
  /// The subgames that had a search of their own, and so their own time and gap.
  std::span<const SubgameRecord> searched;
  /// The plans for which the upper bound holds.
  std::string_view rivals;
  /// By what fraction the reach of like subgames may differ.
  double reach_noise = 0;
  /// What to say of the gain that lies outside the subgames, with a place for its amount.
  std::string_view trunk_remark;
};

Refining refining_of(const Report& report);

}  // namespace efce::html
