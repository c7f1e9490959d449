// The probabilities at a game's chance nodes.
#pragma once

#include <span>
#include <vector>

#include "efce/game.hpp"

namespace efce {

/// Makes them sum to 1, and returns the sum that they had. If that is 1 but for rounding they stay
/// as they are, so scaling twice gives the same bits as scaling once.
double scale_to_one(std::span<double> probabilities);

/// Of a chance node, by outcome. Throws `InputError` unless they are a distribution.
std::vector<double> outcome_probabilities(const State& state);

/// Walks the game as far as its first chance node.
bool has_chance(const Game& game);

}  // namespace efce
