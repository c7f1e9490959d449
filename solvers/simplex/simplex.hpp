// The simplex method of Clp, on the circuit as a linear program. It is exact, and suits small
// circuits. An iteration is a pivot.
#pragma once

#include "solvers/solver.hpp"

namespace efce {

SolverType simplex_type();

}  // namespace efce
