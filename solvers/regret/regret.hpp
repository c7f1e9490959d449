// Self-play between the mediator and the deviators on the circuit's Lagrangian. Each split and each
// maximum is a regret minimiser. With p its policy, q its choices' values and r = q - <p, q>:
//
//     regret <- max(0, regret + r),    p <- max(0, regret + r), normalised.
//
// That is the predictive regret matching plus of Farina, Kroer and Sandholm, "Faster Game Solving
// via Predictive Blackwell Approachability: Connecting Regret Matching and Mirror Descent", AAAI
// 2021. Each constraint has a price, which takes adaptive gradient steps. Without an objective the
// prices lie on a simplex instead, as in Algorithm 2 of Ling and Fang, AAAI 2022.
#pragma once

#include <memory>

#include "solvers/solver.hpp"

namespace efce {

/// The regret solver works in single precision where the tolerances allow. It never starts from an
/// earlier plan: it sizes its steps by its first violations, and is slower without any.
SolverType regret_type();

/// The solver in `float` or in `double`, whatever the tolerances.
template <typename T>
std::unique_ptr<Solver> make_regret_solver_in(const SolverInput& input);

}  // namespace efce
