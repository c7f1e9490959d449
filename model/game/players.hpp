// Values that come once for each player, and a game's answers about its players.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "base/index.hpp"
#include "efce/game.hpp"

namespace efce {

/// A value for each player of a game.
template <typename T>
using ByPlayer = std::vector<T>;

/// The same without an allocation, for what a walk copies at each node. The places after the last
/// player stay at 0.
template <typename T>
using BySeat = std::array<T, kMaxPlayers>;

using Payoffs = BySeat<double>;

/// The players for whom a list has a value.
template <typename T>
Range<Player> players_of(const ByPlayer<T>& values) {
  return indices<Player>(values.size());
}

/// Throws `InputError` unless the game has from 1 to `kMaxPlayers` players.
Range<Player> players_of(const Game& game);

/// "Player 1", "Player 2" and so on.
std::string usual_name(Player player);
/// The numbers that these players have in files: "1", "1 or 2", "from 1 to 3" and so on.
std::string players_text(std::size_t count);
/// The game's own name for each player, or else the usual one.
ByPlayer<std::string> player_names(const Game& game);

/// The payoffs at a leaf.
inline Payoffs payoffs_of(const State& state) {
  Payoffs payoffs{};
  state.write_payoffs(payoffs);
  return payoffs;
}

/// The values of the players that there are.
template <typename T>
ByPlayer<T> seated(const BySeat<T>& values, Range<Player> players) {
  return {values.begin(), values.begin() + players.size()};
}

}  // namespace efce
