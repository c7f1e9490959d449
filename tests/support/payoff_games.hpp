// Games whose payoffs a test chooses.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "efce/game.hpp"

namespace efce::test {

/// By row and column.
using PayoffMatrix = std::vector<std::vector<PerPlayer<double>>>;

/// Player 1 picks a row, and player 2 picks a column without seeing it.
std::unique_ptr<Game> matrix_game(PayoffMatrix payoffs);

using PayoffChange = std::function<double(Player, double)>;

/// The same game with each payoff replaced by `change(player, payoff)`.
std::unique_ptr<Game> with_payoffs(std::unique_ptr<Game> game, PayoffChange change);

}  // namespace efce::test
