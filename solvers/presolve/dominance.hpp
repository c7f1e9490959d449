// Removes the choices and constraints that the signs of the coefficients show not to matter.
#pragma once

#include <span>

#include "solvers/circuit/circuit.hpp"

namespace efce {

/// Drops the gates that nothing reads, the constraints that no plan breaks, and the choices of
/// either side that another choice is never worse than. Most of a subgame's entries only punish
/// deviations, and how best to do that is often plain from the signs of the payoffs.
///
/// `shares` is by entry, as for `ScaledExtensions::fill`. The share of an action that is dropped
/// moves to the action that dominates it. With any shares for the splits that remain, the whole
/// table has the welfare and the violation that the smaller circuit gives it. Inputs must not be
/// negative, and outputs must only ever be wanted higher.
Circuit remove_dominated(Circuit circuit, std::span<double> shares);

}  // namespace efce
