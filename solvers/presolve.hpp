// Makes a circuit smaller without changing its optimum.
#pragma once

#include <span>

#include "solvers/circuit.hpp"

namespace efce {

/// Drops the gates that nothing reads, the constraints that no plan breaks, and the choices of
/// either side that another choice is never worse than. Most of a subgame's entries only punish
/// deviations, and how best to do that is often plain from the signs of the payoffs.
///
/// `weights` is by entry, as for `expand_weights`. The weight of an action that is dropped moves to
/// the action that beats it. With any weights for the splits that remain, the whole table has the
/// welfare and the violation that the smaller circuit gives it.
Circuit presolve(Circuit circuit, std::span<double> weights);

}  // namespace efce
