// How much memory refining a subgame takes, besides its region and its table.
#pragma once

#include <cstdint>

#include "solvers/incumbent.hpp"
#include "solvers/problem.hpp"

namespace efce {

/// About how many terms the circuit has for the payoffs of deviations.
std::int64_t count_payoff_terms(const Region& subgame);

/// In bytes, at the peak.
struct Footprint {
  double regret = 0;
  double lp = 0;
};

/// Builds and reduces the circuit, as only that tells how much of it is left to solve.
Footprint measure_footprint(const Problem& problem, const Goal& goal);

}  // namespace efce
