// The probabilities at a game's chance nodes.
#pragma once

#include <span>
#include <vector>

#include "efce/game.hpp"

namespace efce {

/// Makes a chance node's probabilities sum to 1, and returns the sum that they had.
double scale_outcomes(std::span<double> probabilities);

/// A chance node's probabilities, by outcome. Throws `InputError` unless they are a distribution.
std::vector<double> outcome_probabilities(const State& state);

/// Walks the game as far as its first chance node.
bool has_chance(const Game& game);

}  // namespace efce
