// When a plan is good enough, and how much of it may be kept if it is not yet safe.
#pragma once

#include <compare>

#include "efce/error.hpp"
#include "model/settings.hpp"
#include "solvers/circuit/circuit.hpp"

namespace efce {

/// Orders plans: first by feasibility, and then by welfare. Larger is better.
struct Merit {
  /// The feasibility is 0 for a plan that can be the answer, and otherwise minus the plan's
  /// violation beyond the tolerance.
  double feasibility = -kInfinity;
  double welfare = -kInfinity;
  auto operator<=>(const Merit&) const = default;
};

/// Thrown by a search that has proven that no plan is feasible.
class Infeasible : public InputError {
 public:
  Infeasible() : InputError("no plan meets the constraints") {}
};

/// All values are in the circuit's scale, in which the subgame's unit is 1.
struct TerminationCriteria {
  double safety_tolerance = 0;
  double solver_tolerance = 0;
  Mode mode = Mode::kRefine;
  double blueprint_welfare = 0;
  /// Whether an exact plan is wanted. A search that only proves a bound has no use for one.
  bool polishes = true;
  /// If there may be no feasible plan, this is a welfare that no plan at all falls below.
  double least_welfare = -kInfinity;

  /// Whether a bound is so far below `least_welfare` that no rounding can explain it.
  [[nodiscard]] bool proves_infeasible(double upper_bound) const {
    // The incumbent tries prices of up to 1e8, whose rounding stays well below this.
    constexpr double kClearly = 1e-3;
    return upper_bound < least_welfare - kClearly;
  }

  /// A plan is *exact* if its violation is at most this, which is next to rounding. Polishing aims
  /// at that, but a search that has converged does not fail for want of it.
  [[nodiscard]] double exact_violation() const;
  [[nodiscard]] bool is_exact(const Score& score) const {
    return score.violation <= exact_violation();
  }
  /// The largest f up to 1 for which f x + (1 - f) blueprint is sure to be within the safety
  /// tolerance, where x has this score. Violation is convex and 0 at the blueprint, so the mixture
  /// has at most f times that of x. It is 1 if the mode seeks an equilibrium, as the blueprint is
  /// then not feasible.
  [[nodiscard]] double safe_factor(const Score& score) const;
  /// The welfare of `factor` times a plan with this score, plus the rest times the blueprint.
  [[nodiscard]] double mixed_welfare(const Score& score, double factor) const {
    return factor * score.welfare + (1 - factor) * blueprint_welfare;
  }
  /// The merit of the mixture with the safe factor. The bound holds for plans with no violation, so
  /// welfare that *overshoots* it by more than the solver tolerance is bought with the violation.
  /// Such welfare counts as lying equally far below the bound.
  [[nodiscard]] Merit merit(const Score& score, double upper_bound = kInfinity) const;
  /// Whether a plan is feasible and, if welfare counts, within the solver tolerance of the bound.
  [[nodiscard]] bool is_met(const Merit& merit, double upper_bound) const;
};

}  // namespace efce
