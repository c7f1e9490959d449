// Restarted, reflected Halpern PDHG on the circuit as a linear program: a first-order method that
// reaches tight tolerances. For min c'x with Ax <= b, the map T of PDHG takes z = (x, y) to
//
//     x+ = proj(x - tau (c + A'y)),    y+ = proj(y + sigma (A (2 x+ - x) - b)),
//
// and iteration k since the last restart, whose point z0 is the *anchor*, is
//
//     z <- h (2 T(z) - z) + (1 - h) z0,    with h = k / (k + 0.7).
//
// PDHG is due to Chambolle and Pock, "A First-Order Primal-Dual Algorithm for Convex Problems with
// Applications to Imaging", JMIV 2011. This variant is that of Lu and Yang, "Restarted Halpern PDHG
// for Linear Programming", 2024, and the primal weight is from Applegate et al., "Practical
// Large-Scale Linear Programming using Primal-Dual Hybrid Gradient", NeurIPS 2021. Unlike theirs,
// restarts follow a fixed schedule, and each unknown has a step of its own: see iterate.hpp.
#pragma once

#include "solvers/solver.hpp"

namespace efce {

SolverType pdhg_type();

}  // namespace efce
