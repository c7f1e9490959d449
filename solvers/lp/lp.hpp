// The solvers that treat a circuit as a linear program.
#pragma once

#include <memory>

#include "model/linear_program.hpp"
#include "solvers/problem.hpp"
#include "solvers/solver.hpp"

namespace efce {

/// The problem without presolve, for other solvers. Its optimal objective is the subgame's welfare,
/// negated and times both parts of the scale.
LinearProgram subgame_lp(const Problem& problem, Scale scale = {});

/// The simplex method of Clp: exact, and for small circuits. An iteration is a pivot.
std::unique_ptr<Solver> make_clp_solver(const Task& task);

/// Restarted, reflected Halpern PDHG: a first-order method that reaches tight tolerances.
std::unique_ptr<Solver> make_pdhg_solver(const Task& task);

}  // namespace efce
