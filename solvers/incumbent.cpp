#include "solvers/incumbent.hpp"

#include <algorithm>
#include <cmath>

namespace efce {
namespace {

/// Leaves room for the rounding in a second evaluation of the same plan.
constexpr double kMargin = 0.999;

double allowed_violation(const Goal& goal) { return kMargin * goal.safety_tolerance; }

}  // namespace

double Goal::safe_part(const Score& score) const {
  const double allowed = allowed_violation(*this);
  return can_mix && score.violation > allowed ? allowed / score.violation : 1;
}

Goal::Merit Goal::merit(const Score& score) const {
  const double part = safe_part(score);
  const bool mixing_will_do = can_mix && objective == Objective::kWelfare;
  return {mixing_will_do ? 0 : std::min(0.0, allowed_violation(*this) - score.violation),
          part * score.welfare + (1 - part) * blueprint_welfare};
}

bool Goal::is_met(const Merit& merit, double upper_bound) const {
  return merit.feasibility == 0 && (objective == Objective::kNone ||
                                    upper_bound - merit.welfare <= kMargin * solver_tolerance);
}

Incumbent::Incumbent(const Circuit& circuit, const Goal& goal)
    : circuit_(circuit), goal_(goal), score_{goal.blueprint_welfare} {
  if (goal.can_mix && goal.objective == Objective::kWelfare) merit_ = goal.merit(score_);
  offer_prices(std::vector<double>(circuit.form_count()));
}

Score Incumbent::offer_plan(std::span<const double> weights) {
  if (!std::ranges::all_of(weights, [](double weight) { return std::isfinite(weight); })) {
    return {goal_.blueprint_welfare, kInfinity, kInfinity};
  }
  const Score score = score_plan(circuit_, weights);
  if (const Goal::Merit merit = goal_.merit(score); merit > merit_) {
    has_plan_ = true;
    score_ = score;
    merit_ = merit;
    weights_.clear();
    weights_.reserve(circuit_.entries.size());
    for (const auto gate : indices(circuit_.gates.size())) {
      if (circuit_.gates[gate] != Gate::kSplit) continue;
      // Actions that were dropped have weight 0, so an even split must be spelt out.
      const auto own = weights.subspan(circuit_.first_wire[gate], circuit_.wires(gate).size());
      const bool is_even = std::ranges::none_of(own, [](double weight) { return weight > 0; });
      for (const double weight : own) weights_.push_back(is_even ? 1 : std::max(0.0, weight));
    }
  }
  return score;
}

double Incumbent::offer_prices(std::span<const double> weights) {
  if (!std::ranges::all_of(weights, [](double weight) { return std::isfinite(weight); })) {
    return kInfinity;
  }
  const double bound = bound_objective(circuit_, weights);
  upper_bound_ = std::min(upper_bound_, bound);
  return bound;
}

}  // namespace efce
