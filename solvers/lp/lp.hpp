// The solvers that treat a circuit as a linear program.
#pragma once

#include <memory>

#include "solvers/solver.hpp"

namespace efce {

/// The simplex method of Clp: exact, and for small circuits. An iteration is a pivot.
std::unique_ptr<Solver> make_clp_solver(const Task& task);

/// Restarted, reflected Halpern PDHG: a first-order method that reaches tight tolerances.
std::unique_ptr<Solver> make_pdhg_solver(const Task& task);

}  // namespace efce
