// Refines one subgame of a prepared job.
#pragma once

#include "pipeline/job/prepared_job.hpp"
#include "solvers/refine.hpp"

namespace efce {

/// `problem_of` states a subgame's problem, and `resolve` solves it. `region` is that subgame's.
Problem problem_of(const PreparedJob& prepared, std::size_t subgame, const Region& region);

Refinement resolve(const PreparedJob& prepared, std::size_t subgame, const Region& region,
                   SolveCallbacks& callbacks, const Refinement* earlier = nullptr);

}  // namespace efce
