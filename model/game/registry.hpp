// The games that a job file can name.
#pragma once

#include <string_view>
#include <vector>

#include "efce/game.hpp"

namespace efce {

/// The built-in games, then those added by `register_game`.
const std::vector<GameType>& game_types();

/// The game with this name, or null if there is none.
const GameType* find_game_type(std::string_view name);

/// Whether a job with this value is stored, and identified, as if the game lacked the parameter.
inline bool is_left_out(const Parameter& parameter, double value) {
  return parameter.is_added_later && parameter.default_value == value;
}

/// Whether the game was added by `register_game`, so that its rules may change under the same name.
bool is_users_game(std::string_view name);

}  // namespace efce
