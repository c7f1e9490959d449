#include "solvers/pdhg/stepper.hpp"

#include <algorithm>
#include <cmath>

namespace efce::pdhg {
namespace {

/// The fraction of the longest stable step that is taken.
constexpr double kStep = 0.998;
/// How strongly an iterate is pulled towards the anchor. Halpern's own rule has 1.
constexpr float kAnchorPull = 0.7F;
/// An *epoch* runs from one restart to the next. Its length is `kShortestEpoch` plus this times all
/// iterations before it. Steps adapt only at restarts, so frequent ones beat waiting for the error
/// to fall.
constexpr double kEpochGrowth = 0.06;
constexpr std::int64_t kShortestEpoch = 14;
constexpr std::int64_t kLongestBatch = 32;
/// All that the working set overlooks adds up to at most this fraction of the safety tolerance.
constexpr double kNegligible = 1e-3;

double balance_moves(double weight, double primal_move, double dual_move) {
  // The ideal weight is this many times the one at which both sides have moved equally far. That
  // favours a small violation, whose tolerance is the tighter one.
  constexpr double kBias = 1.5;
  // The weight goes this much of the way to its ideal, in logarithms, and stays within a factor
  // of 1.
  constexpr double kAdaptation = 0.4;
  constexpr double kWidest = 1e8;
  if (primal_move == 0 || dual_move == 0) return weight;
  const double ideal = kBias * std::sqrt(dual_move / primal_move);
  return std::clamp(weight * std::pow(ideal / weight, kAdaptation), 1 / kWidest, kWidest);
}

/// A higher weight mends broken rows sooner, and wrong gradients later.
double balance_residuals(double weight, double broken_rows, double wrong_gradients) {
  constexpr double kAdaptation = 0.1;
  constexpr double kWidest = 1e4;
  constexpr double kWidestRatio = 100;
  constexpr double kRounding = 1e-12;
  const double ratio = std::clamp((broken_rows + kRounding) / (wrong_gradients + kRounding),
                                  1 / kWidestRatio, kWidestRatio);
  return std::clamp(weight * std::pow(ratio, kAdaptation), 1 / kWidest, kWidest);
}

}  // namespace

Stepper::Stepper(LayeredCircuit circuit, double safety_tolerance, WeightRule rule, Start start,
                 Pace pace)
    : circuit_(std::move(circuit)),
      point_(circuit_, kNegligible * safety_tolerance, std::move(start)),
      rule_(rule),
      pace_(pace),
      epoch_start_(pace.iterations) {
  point_.restart(1);
}

std::int64_t Stepper::advance(std::int64_t limit, int threads) {
  const std::int64_t count = std::min({limit, kLongestBatch, epoch_end() - pace_.iterations});
  point_.iterate(
      count, [&](std::int64_t i) { return steps_of(pace_.iterations + i); }, threads);
  pace_.iterations += count;
  if (pace_.iterations == epoch_end()) restart(threads);
  return count;
}

std::int64_t Stepper::epoch_end() const {
  return epoch_start_ + kShortestEpoch + static_cast<std::int64_t>(kEpochGrowth * epoch_start_);
}

/// Halpern's iteration pulls each reflection towards the anchor, less and less. The last step of an
/// epoch is a plain one, which lands within the bounds.
BySide<Step> Stepper::steps_of(std::int64_t iteration) const {
  const auto age = static_cast<float>(iteration - epoch_start_);
  const float halpern = age / (age + kAnchorPull);
  Step step;
  if (iteration != epoch_end()) step = {.landing = 2 * halpern, .origin = -halpern};
  BySide<Step> steps{step, step};
  steps[kPrimal].factor = static_cast<float>(kStep / pace_.primal_weight);
  steps[kDual].factor = static_cast<float>(kStep * pace_.primal_weight);
  return steps;
}

void Stepper::restart(int threads) {
  epoch_start_ = pace_.iterations;
  const auto [primal_move, dual_move] = point_.move_anchor(threads);
  const bool has_changed = point_.restart(threads);
  const double moves = primal_move + dual_move;
  is_stuck_ = (moves == 0 && !has_changed) || !std::isfinite(moves);
  if (is_stuck_) return;
  double& weight = pace_.primal_weight;
  if (rule_ == WeightRule::kMoves) {
    weight = balance_moves(weight, primal_move, dual_move);
  } else {
    weight = balance_residuals(weight, pace_.urgency * point_.sums(kDual).residual,
                               point_.sums(kPrimal).residual);
  }
}

}  // namespace efce::pdhg
