// The constraints (A), (B) and (C) of problem.hpp, with the gates for the values that they bound.
#pragma once

#include <span>

#include "solvers/formulation/circuit_builder.hpp"

namespace efce {

/// Adds one player's constraints. `offset` is taken off each payoff, and `leaf_entries` has the
/// entry of each of the subgame's leaves.
void add_incentives(const Problem& problem, Player player, double offset,
                    std::span<const Entry> leaf_entries, CircuitBuilder& builder);

}  // namespace efce
