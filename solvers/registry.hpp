// The solvers that a job can name.
#pragma once

#include <span>
#include <string_view>

#include "solvers/solver.hpp"

namespace efce {

std::span<const SolverType> solver_types();

/// Throws `InputError`, with the known names, if no solver has this one.
const SolverType& solver_type(std::string_view name);

}  // namespace efce
