#include "solvers/search/criteria.hpp"

#include <algorithm>

namespace efce {
namespace {

/// Each tolerance is met with this factor, which leaves room for the validator's own rounding.
constexpr double kMargin = 0.999;
/// The units of all subgames add up to the payoff scale, so the total excess stays below 1e-9 of
/// it.
constexpr double kExact = 5e-10;

}  // namespace

double TerminationCriteria::exact_violation() const {
  return std::min(polishes ? kExact : kInfinity, kMargin * safety_tolerance);
}

double TerminationCriteria::safe_factor(const Score& score) const {
  const double allowed = kMargin * safety_tolerance;
  return !seeks_equilibrium(mode) && score.violation > allowed ? allowed / score.violation : 1;
}

Merit TerminationCriteria::merit(const Score& score, double upper_bound) const {
  // Only a refinement may become feasible by mixing. A search for any safe plan would succeed at
  // once if it could, and the others have no feasible blueprint.
  const double room = kMargin * safety_tolerance - score.violation;
  const double welfare = mixed_welfare(score, safe_factor(score));
  const bool overshoots =
      maximises_welfare(mode) && welfare - upper_bound > kMargin * solver_tolerance;
  return {.feasibility = mode == Mode::kRefine ? 0 : std::min(0.0, room),
          .welfare = overshoots ? upper_bound - (welfare - upper_bound) : welfare};
}

bool TerminationCriteria::is_met(const Merit& merit, double upper_bound) const {
  return merit.feasibility == 0 &&
         (!maximises_welfare(mode) || upper_bound - merit.welfare <= kMargin * solver_tolerance);
}

}  // namespace efce
