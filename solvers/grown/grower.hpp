// The solver that grows a diagram. It works in *rounds*: PDHG runs for a while on the diagram as it
// is, and pricing at the prices that it has reached then changes the columns. Every so often the
// point is *polished*, which turns a nearly feasible plan into a feasible one close by.
//
// The first rounds have no objective. They only *mend* the start, which is often nearly the best
// plan, so that there is a feasible one early.
#pragma once

#include "model/plan/mixture.hpp"
#include "solvers/formulation/problem.hpp"
#include "solvers/solver.hpp"

namespace efce::grown {

struct GrowerInput {
  const Problem& problem;
  std::span<const double> blueprint;
  std::int64_t seed = 0;
  /// Receives the mixture of each plan that the incumbent takes.
  Mixture& best;
  /// The product to start from.
  ByPlayer<Continuation> hint;
  /// An earlier plan to start from instead, or an empty mixture.
  Mixture earlier;
};

/// The incumbent's circuit, which is that of `judged`, must take a table for its shares. The solver
/// offers it no prices. `input` must outlive the solver.
std::unique_ptr<Solver> make_grower(const GrowerInput& input, const SolverInput& judged);

}  // namespace efce::grown
