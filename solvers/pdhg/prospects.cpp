#include "solvers/pdhg/prospects.hpp"

#include <algorithm>
#include <cmath>

namespace efce::pdhg {
namespace {

/// The bound swings from one restart to the next, and is often this fraction of its guess.
constexpr double kLuck = 0.3;
/// A violation may be within the tolerance if its guess is within this factor of it.
constexpr double kOptimism = 1.25;
/// Polishing that falls short is wasted, so its loss is taken to be this many times the guess.
constexpr double kCaution = 2;
/// A plan can be safe by luck, so the violation's ratio falls to no less than this fraction at
/// once.
constexpr double kSteepestFall = 0.2;
constexpr double kLeastLossRatio = 0.05;
/// The tilt is the square of how far the gap exceeds this many times the plan's error, within these
/// limits. A strong tilt closes the gap of a plan that is done, but spoils one that has still to
/// move.
constexpr double kEvenGap = 20;
constexpr double kWeakestTilt = 0.25;
constexpr double kStrongestTilt = 1e-4;
constexpr double kFewTolerances = 3;

double tolerance_of(const Incumbent& incumbent) { return incumbent.criteria().solver_tolerance; }

}  // namespace

void Prospects::read(const Point& point) {
  welfare_ = -point.constant() - point.sums(kPrimal).objective;
  dual_objective_ = point.sums(kDual).objective - point.constant();
  broken_rows_ = point.sums(kDual).residual;
  wrong_gradients_ = point.sums(kPrimal).residual;
}

void Prospects::note_bound(double bound) {
  if (wrong_gradients_ > 0 && std::isfinite(bound))
    bound_ratio_ = std::max(0.0, bound - std::min(welfare_, dual_objective_)) / wrong_gradients_;
}

void Prospects::note_score(const Score& score) {
  if (broken_rows_ == 0 || !std::isfinite(score.violation)) return;
  violation_ratio_ = std::max(kSteepestFall * violation_ratio_, score.violation / broken_rows_);
  if (score.violation > 0) worst_share_ = score.worst_violation / score.violation;
}

void Prospects::note_polished(const Score& score) {
  if (violation() > 0 && std::isfinite(score.violation))
    loss_ratio_ = std::max(kLeastLossRatio, (welfare_ - score.welfare) / violation());
}

Score Prospects::score() const { return {welfare_, violation(), worst_share_ * violation()}; }

bool Prospects::may_close_gap(const Incumbent& incumbent) const {
  const double lowest =
      std::min(welfare_, dual_objective_) + kLuck * bound_ratio_ * wrong_gradients_;
  const auto may_reach = [&](double welfare) {
    const double highest = welfare + tolerance_of(incumbent);
    return incumbent.upper_bound() > highest && lowest <= highest;
  };
  const Merit merit = incumbent.merit();
  return (merit.feasibility == 0 && may_reach(merit.welfare)) ||
         (incumbent.criteria().polishes && may_reach(welfare_ - kCaution * loss())) ||
         (may_be_safe(incumbent) && may_reach(welfare_));
}

bool Prospects::may_be_safe(const Incumbent& incumbent) const {
  return std::min(violation(), broken_rows_) <= kOptimism * incumbent.criteria().safety_tolerance;
}

bool Prospects::is_near_bound(const Incumbent& incumbent) const {
  return incumbent.upper_bound() - welfare_ <= kFewTolerances * tolerance_of(incumbent);
}

double Prospects::tilt(const Incumbent& incumbent) const {
  const double gap = incumbent.upper_bound() - welfare_;
  // The two objectives tell of a plan that is still moving, even if it happens to be safe.
  const double error = std::max(loss(), std::abs(welfare_ - dual_objective_));
  if (gap <= tolerance_of(incumbent) || error > tolerance_of(incumbent)) return 1;
  return std::clamp(std::pow(kEvenGap * error / gap, 2), kStrongestTilt, kWeakestTilt);
}

bool Prospects::may_converge_as_it_is(const Incumbent& incumbent) const {
  return !incumbent.converged() && may_be_safe(incumbent) &&
         std::abs(incumbent.upper_bound() - welfare_) <= kOptimism * tolerance_of(incumbent);
}

bool Prospects::may_converge_if_polished(const Incumbent& incumbent) const {
  const double gap = incumbent.upper_bound() - welfare_;
  return std::max(gap, 0.0) + kCaution * loss() <= tolerance_of(incumbent) &&
         -gap <= tolerance_of(incumbent);
}

}  // namespace efce::pdhg
