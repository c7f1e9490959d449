// The two searches of a subgame whose full diagram is too large. An optimum needs few of that
// diagram's pure profiles, so one search grows a diagram of those that pricing finds. Pricing
// proves nothing, so the other search proves a bound apart.
//
// Growing by columns that fix all strategies but one is akin to the column generation of Zhang,
// Farina, Celli and Sandholm, "Optimal Correlated Equilibria in General-Sum Extensive-Form Games",
// EC 2022.
#pragma once

#include "solvers/refinement.hpp"

namespace efce::grown {

/// Solves the no-signalling problem. The result's bound holds for all plans, but its table need not
/// be a plan.
Refinement bound_welfare(const SearchOrder& order);

/// Grows a diagram from the players' strategies in `relaxed`, which `bound_welfare` has returned.
/// The result has its mixture, unless the plan is an earlier one that had none.
Refinement grow(const SearchOrder& order, const Refinement& relaxed);

}  // namespace efce::grown
