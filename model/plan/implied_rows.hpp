// Completes a plan that lists only some entries, such as a matrix game's joint probabilities.
#pragma once

#include <vector>

#include "model/game/catalog.hpp"

namespace efce {

/// Adds each entry that is left out and that a consistency equation makes the sum of entries below
/// it, listed or added. `rows` are sorted by situation and stay so, and an added one has the line
/// 0.
///
/// Nothing is added if all such sums are within `kConsistencyTolerance` of 0. Whether the result is
/// a plan, and whether each row fits the game, is for the caller to check.
void add_implied_rows(const Game& game, std::vector<PlanRow>& rows);

}  // namespace efce
