// The splits and sums of a subgame without chance, where the consistency equations describe the
// plans.
//
// The decomposition is that of Farina, Ling, Fang and Sandholm, "Efficient Regret Minimization
// Algorithm for Extensive-Form Correlated Equilibrium", NeurIPS 2019. Ling and Fang, "Safe Subgame
// Resolving for Extensive Form Correlated Equilibrium", AAAI 2022, restrict it to a subgame.
#pragma once

#include "model/decomposition/region.hpp"
#include "solvers/spaces/extension_visitor.hpp"

namespace efce {

/// Every split and sum is of entries. It keeps nothing, and costs one pass over the layout.
void decompose(const Region& subgame, ExtensionVisitor& visitor);

}  // namespace efce
