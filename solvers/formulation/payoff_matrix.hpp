// The payoffs at a wide infoset, as a matrix. Written out, the deviations there take a term for
// each trigger, action and opposing sequence, which is cubic in a matrix game. As dense gates,
// which multiply one matrix by each trigger's row of the plan, they take only its square.
#pragma once

#include <vector>

#include "model/decomposition/region.hpp"
#include "model/plan/trigger.hpp"

namespace efce {

/// The opposing sequences of the leaves that an infoset's actions reach directly, in ascending
/// order: the columns of its payoff matrix. The list is empty unless the deviations are worth
/// writing as dense gates, which takes many triggers, many columns and few gaps in the matrix.
std::vector<Sequence> matrix_columns(const Region& region, Player player, Infoset infoset,
                                     Concept solution_concept);

}  // namespace efce
