#include "model/game/players.hpp"

#include <fmt/format.h>

#include "efce/error.hpp"

namespace efce {

Range<Player> players_of(const Game& game) {
  const int count = game.player_count();
  if (count >= 1 && count <= kMaxPlayers) return indices<Player>(count);
  throw InputError(
      fmt::format("the game's player_count() is {}, but must be from 1 to {}", count, kMaxPlayers));
}

std::string usual_name(Player player) { return fmt::format("Player {}", player + 1); }

std::string players_text(std::size_t count) {
  if (count > 2) return fmt::format("from 1 to {}", count);
  return count == 1 ? "1" : "1 or 2";
}

ByPlayer<std::string> player_names(const Game& game) {
  ByPlayer<std::string> names;
  for (const Player player : players_of(game)) {
    names.push_back(game.player_name(player));
    if (names.back().empty()) names.back() = usual_name(player);
  }
  return names;
}

}  // namespace efce
