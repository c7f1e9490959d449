// The smallest circuit that we can make of a problem before a solver starts on it.
#pragma once

#include <span>

#include "solvers/fold.hpp"
#include "solvers/incumbent.hpp"

namespace efce {

/// Folds the circuit if it has symmetry, and presolves it. `weights` is as for `presolve`, whose
/// promise holds once they are unfolded.
Folded reduce(Circuit circuit, std::span<double> weights, const Goal& goal);

}  // namespace efce
