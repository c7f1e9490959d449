// Restarted, reflected Halpern PDHG on the circuit as a linear program: a first-order method that
// reaches tight tolerances. For min c'x with Mx <= d, the map T of PDHG takes v = (x, y) to
//
//     x+ = proj(x - (Sx / w) (c + M'y)),    y+ = proj(y + w Sy (M (2 x+ - x) - d)),
//
// where Sx and Sy are diagonal steps and w is the primal weight. Iteration k since the last
// restart, whose point v0 is the *anchor*, is
//
//     v <- h (2 T(v) - v) + (1 - h) v0,    with h = k / (k + 0.7).
//
// PDHG is due to Chambolle and Pock, "A First-Order Primal-Dual Algorithm for Convex Problems with
// Applications to Imaging", JMIV 2011. This variant is that of Lu and Yang, "Restarted Halpern PDHG
// for Linear Programming", 2024, and the primal weight is from Applegate et al., "Practical
// Large-Scale Linear Programming using Primal-Dual Hybrid Gradient", NeurIPS 2021. Unlike theirs,
// restarts follow a fixed schedule, and each unknown has a step of its own (iterate.hpp), and only
// the subcircuit that matters is stepped (working_set.hpp).
//
// The plan is nearly right long before it is safe. *Polishing* (stepper.hpp) makes it safe to
// rounding, at the cost of about as much welfare as it had violation. That idea is from Applegate
// et al., "PDLP: A Practical First-Order Method for Large-Scale Linear Programming", 2025.
//
// On a layered circuit it is the same iteration. Ranks add up the junctions' gradients once in each
// half step (junction_iterate.hpp).
#pragma once

#include "solvers/solver.hpp"

namespace efce {

SolverType pdhg_type();

/// Polishes the incumbent's plan, which must be some solver's on this circuit, and offers the
/// result.
void polish_best_plan(const Circuit& circuit, Incumbent& incumbent, const Allowance& allowance);

/// The solver as it suits a circuit with required equations, whose bound is all that is wanted.
std::unique_ptr<Solver> make_pdhg_for_relaxation(const SolverInput& input);

}  // namespace efce
