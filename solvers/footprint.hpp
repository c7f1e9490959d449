// How much memory refining a subgame takes, besides its region, its diagram and its extended table.
#pragma once

#include <cstdint>
#include <vector>

#include "solvers/formulation/problem.hpp"
#include "solvers/search/criteria.hpp"

namespace efce {

struct PayoffTerms {
  /// About how many terms the circuit has for the payoffs of deviations.
  std::int64_t plain = 0;
  /// How many fewer they are worth in memory if the circuit may have dense gates.
  std::int64_t saved_by_dense_gates = 0;
};

PayoffTerms count_payoff_terms(const Region& subgame, const TrunkSlots& slots);

/// The peak bytes of refining with each of `solver_types()`, in that order. It builds and presolves
/// the circuit, as only that tells how much of it is left to solve.
std::vector<double> measure_footprints(const Problem& problem, const TerminationCriteria& criteria);

}  // namespace efce
