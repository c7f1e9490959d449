// Advice for a game that another program runs, and of which the mediator only hears the moves.
#pragma once

#include "pipeline/play/mediator.hpp"

namespace efce {

struct Turn {
  Player player = 0;
  int action_count = 0;
  /// There is none for a player who gets no more advice.
  std::optional<int> advised;
};

/// The turn after these actions, or nothing if they end the game or are no history of it. Each
/// draw depends on the seed and on the move's place alone, so calls with one seed agree with each
/// other in any order. A player whose action was not the advised one has left the mediator.
std::optional<Turn> turn_after(Plan& plan, std::uint64_t seed, std::span<const int> actions);

}  // namespace efce
