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
  const bool mixing_will_do = can_mix && objective == Objective::kWelfare;
  return {mixing_will_do ? 0 : std::min(0.0, allowed_violation(*this) - score.violation),
          mixed_welfare(score, safe_part(score))};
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
  if (take_if_better(score, Source::kSolver)) {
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
  lower_bound_to(bound);
  return bound;
}

void Incumbent::offer_earlier(const Score& score, double upper_bound) {
  lower_bound_to(upper_bound);
  take_if_better(score, Source::kEarlier);
}

double Incumbent::part() const {
  const double safe = goal_.safe_part(score_);
  if (!goal_.can_mix || overshoot(merit_.welfare) == 0) return safe;
  const double room = std::max(0.0, upper_bound_ - goal_.blueprint_welfare);
  return room > 0 ? room / (score_.welfare - goal_.blueprint_welfare) : 0;
}

double Incumbent::overshoot(double welfare) const {
  if (goal_.objective == Objective::kNone) return 0;
  const double allowed = allowed_overshoot(goal_.safety_tolerance, goal_.solver_tolerance);
  return std::max(0.0, welfare - upper_bound_ - kMargin * allowed);
}

Goal::Merit Incumbent::merit_of(const Score& score) const {
  Goal::Merit merit = goal_.merit(score);
  if (!goal_.can_mix) merit.feasibility -= overshoot(merit.welfare);
  return merit;
}

bool Incumbent::take_if_better(const Score& score, Source source) {
  const Goal::Merit merit = merit_of(score);
  if (!(merit > merit_)) return false;
  source_ = source;
  score_ = score;
  merit_ = merit;
  return true;
}

void Incumbent::lower_bound_to(double upper_bound) {
  upper_bound_ = std::min(upper_bound_, upper_bound);
  if (source_ != Source::kBlueprint) merit_ = merit_of(score_);
}

}  // namespace efce
