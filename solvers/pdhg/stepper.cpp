#include "solvers/pdhg/stepper.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace efce::pdhg {
namespace {

/// The fraction of the longest stable step that is taken.
constexpr double kStep = 0.998;
/// How strongly an iterate is pulled towards the anchor. Halpern's own rule has 1.
constexpr float kAnchorPull = 0.7F;
/// An *epoch* runs from one restart to the next. Its length is the shortest plus this times all
/// iterations before it. Steps adapt only at restarts, so frequent ones beat waiting for the error
/// to fall.
constexpr double kEpochGrowth = 0.07;
constexpr std::int64_t kShortestEpoch = 14;
constexpr std::int64_t kShortestPolishingEpoch = 7;
/// A search that takes more iterations than this probably needs very high prices.
constexpr std::int64_t kLongSearch = 10'000;
constexpr std::int64_t kLongestBatch = 32;
/// All that the working set overlooks adds up to at most this fraction of the safety tolerance.
constexpr double kNegligible = 1e-4;

double balance_moves(const Pace& pace, double primal_move, double dual_move) {
  // The ideal weight is this many times the one at which both sides would have moved equally far.
  constexpr double kBias = 1.2;
  // The weight goes this much of the way to its ideal, in logarithms.
  constexpr double kWeightAdaptation = 0.4;
  // It also goes this much of the way to 1. A higher weight lengthens the prices' move, and so
  // would otherwise raise itself without end. That pull fades in a long search.
  constexpr double kReturn = 0.08;
  constexpr double kWidest = 1e8;
  const double weight = pace.primal_weight;
  if (primal_move == 0 || dual_move == 0) return weight;
  const double pull =
      kReturn / (1 + std::pow(2 * static_cast<double>(pace.iterations) / kLongSearch, 2));
  const double ideal = kBias * pace.tilt * std::sqrt(dual_move / primal_move);
  return std::clamp(std::pow(weight, 1 - pull) * std::pow(ideal / weight, kWeightAdaptation),
                    1 / kWidest, kWidest);
}

/// A higher weight mends broken rows sooner, and wrong gradients later.
double balance_residuals(double weight, double broken_rows, double wrong_gradients) {
  constexpr double kWeightAdaptation = 0.1;
  constexpr double kWidest = 1e4;
  constexpr double kWidestRatio = 100;
  constexpr double kRounding = 1e-12;
  const double ratio = std::clamp((broken_rows + kRounding) / (wrong_gradients + kRounding),
                                  1 / kWidestRatio, kWidestRatio);
  return std::clamp(weight * std::pow(ratio, kWeightAdaptation), 1 / kWidest, kWidest);
}

}  // namespace

Stepper::Stepper(LayeredCircuit circuit, double safety_tolerance, WeightRule rule, Start start,
                 Pace pace)
    : circuit_(std::move(circuit)),
      point_(circuit_, kNegligible * safety_tolerance, std::move(start)),
      rule_(rule),
      pace_(pace),
      epoch_start_(pace.iterations) {
  point_.restart(circuit_.threads());
  note_choice();
}

std::int64_t Stepper::advance(std::int64_t limit, int threads) {
  const std::int64_t count = std::min({limit, kLongestBatch, epoch_end() - pace_.iterations});
  point_.iterate(
      count, [&](std::int64_t i) { return steps_of(pace_.iterations + i); }, threads);
  pace_.iterations += count;
  if (pace_.iterations == epoch_end()) restart(threads);
  return count;
}

void Stepper::begin_polishing(double target, int threads) {
  // The violation can be a little more than the residual.
  constexpr double kAim = 0.25;
  point_.put_aside(threads);
  polishing_ = {
      .is_on = true, .target = kAim * target, .first_residual = residual(), .pace = pace_};
  polishing_.pace.iterations = epoch_start_;
  pace_.iterations = epoch_start_ = 0;
  note_choice();
}

void Stepper::end_polishing(int threads) {
  pace_ = std::exchange(polishing_, {}).pace;
  epoch_start_ = pace_.iterations;
  is_stuck_ = false;
  point_.take_up(threads);
  note_choice();
}

void Stepper::polish(double target, const Allowance& allowance) {
  if (!is_polishing()) begin_polishing(target, allowance.threads);
  while (!is_polished() && !is_stuck() && pace_.iterations < allowance.iterations &&
         !allowance.is_over())
    advance(kLongestBatch, allowance.threads);
}

bool Stepper::is_polishing_slow() const {
  // Most polishing is done within the first of these counts. After that, the residual must lose a
  // digit for each of the second.
  constexpr double kUsualIterations = 300;
  constexpr double kIterationsADigit = 300;
  const double digits = std::log10(polishing_.first_residual / residual());
  return static_cast<double>(pace_.iterations) >
         kUsualIterations + kIterationsADigit * std::max(digits, 0.0);
}

std::int64_t Stepper::epoch_end() const {
  // Prices that must rise by many digits gain a little at each restart, while other hard circuits
  // need long epochs. So a long search goes back to short ones whenever its iterations have
  // doubled.
  std::int64_t age = epoch_start_;
  if (age >= kLongSearch) {
    const auto doublings = std::bit_width(static_cast<std::uint64_t>(age / kLongSearch)) - 1;
    const std::int64_t doubled_at = kLongSearch << doublings;
    age = doubled_at / 10 + 2 * (age - doubled_at);
  }
  return epoch_start_ + (is_polishing() ? kShortestPolishingEpoch : kShortestEpoch) +
         static_cast<std::int64_t>(kEpochGrowth * static_cast<double>(age));
}

/// Choosing the working set takes as long as some 50 iterations, and matters less as they go on.
bool Stepper::is_time_to_choose() const {
  constexpr double kWaitExponent = 0.72;
  // Polishing moves so little that it need only look once its residual has fallen to this fraction,
  // or if that takes long.
  constexpr double kFall = 0.01;
  constexpr double kPolishingWait = 100;
  const auto last = static_cast<double>(last_choice_.iteration);
  const double waited = static_cast<double>(pace_.iterations) - last;
  if (!is_polishing()) return waited >= std::pow(last, kWaitExponent);
  return residual() <= std::max(polishing_.target, kFall * last_choice_.residual) ||
         waited >= kPolishingWait + last / 2;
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
  const double moves = primal_move + dual_move;
  // Only polishing needs the residual to tell whether it is time.
  if (is_polishing()) point_.restart_within_working_set(threads);
  bool has_changed = false;
  if (moves == 0 || is_time_to_choose()) {
    has_changed = point_.restart(threads);
    note_choice();
  } else if (!is_polishing()) {
    point_.restart_within_working_set(threads);
  }
  is_stuck_ = (moves == 0 && !has_changed) || !std::isfinite(moves);
  // With no objective the weight only rescales the prices.
  if (!is_stuck_ && !is_polishing()) adapt_weight(primal_move, dual_move);
}

void Stepper::adapt_weight(double primal_move, double dual_move) {
  pace_.primal_weight = rule_ == WeightRule::kMoves
                            ? balance_moves(pace_, primal_move, dual_move)
                            : balance_residuals(pace_.primal_weight, pace_.urgency * residual(),
                                                point_.sums(kPrimal).residual);
}

}  // namespace efce::pdhg
