// Refines one subgame: one problem in, one safe table out. It needs no file, and no other process.
#pragma once

#include "solvers/refinement.hpp"

namespace efce {

/// Unless the mode seeks an equilibrium, the table is safe however the solver ended.
///
/// `earlier` is a refinement of the same problem under other settings, of which the own entries,
/// the mixture, the welfare, the violation and the bound are read. The result has the better of the
/// two plans and the lower of the two bounds. The search starts from the earlier plan unless the
/// subgame has a full diagram, as a table does not tell the flows.
Refinement refine(const Problem& problem, const SafetySettings& safety,
                  const SolverSettings& settings, SolveCallbacks& callbacks,
                  const Refinement* earlier = nullptr);

}  // namespace efce
