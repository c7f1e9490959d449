#include "solvers/pdhg/pdhg.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/pdhg/point.hpp"

namespace efce {
namespace {

using pdhg::kDual;
using pdhg::kPrimal;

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
constexpr std::int64_t kShortestOfferGap = 128;
constexpr double kFirstPrimalWeight = 0.5;
/// The ideal primal weight is this many times the one at which both sides have moved equally far.
/// That favours a small violation, whose tolerance is the tighter one.
constexpr double kWeightBias = 1.5;
/// How much of the way, in logarithms, the primal weight goes to its ideal at a restart.
constexpr double kWeightAdaptation = 0.4;
/// The primal weight stays within this factor of 1.
constexpr double kWidestWeight = 1e8;
/// A point is offered once its estimates are within this factor of the tolerances.
constexpr double kOptimism = 1.25;
/// All that the working set overlooks adds up to at most this fraction of the safety tolerance.
constexpr double kNegligible = 1e-3;

class PdhgSolver final : public Solver {
 public:
  /// `start` holds a value for each wire to begin from, or is empty to begin at 0.
  PdhgSolver(LayeredCircuit circuit, const TerminationCriteria& criteria, std::vector<double> start)
      : circuit_(std::move(circuit)),
        point_(circuit_, kNegligible * criteria.safety_tolerance, std::move(start)) {
    point_.restart(1);
  }

  IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    const std::int64_t count = std::min({limit, kLongestBatch, epoch_end() - iterations_});
    const bool ends_epoch = iterations_ + count == epoch_end();
    point_.iterate(
        count, [&](std::int64_t i) { return steps_of(iterations_ + i); }, threads);
    iterations_ += count;
    if (ends_epoch) {
      restart(threads);
      if (iterations_ >= next_offer_ || looks_converged(incumbent.criteria())) offer(incumbent);
    }
    return {.iterations = count, .score = estimate(), .exhausted = is_stuck_};
  }

  void finish(Incumbent& incumbent) override { offer(incumbent); }

  bool transfer(Archive& archive) override {
    if (circuit_.whole() != nullptr) transfer_piece(0, archive);
    archive(point_, primal_weight_, iterations_, epoch_start_, next_offer_, offered_score_,
            offered_residual_);
    return true;
  }

  void transfer_piece(std::size_t piece, Archive& archive) override {
    point_.transfer_piece(piece, archive);
  }

 private:
  [[nodiscard]] std::int64_t epoch_end() const {
    return epoch_start_ + kShortestEpoch + static_cast<std::int64_t>(kEpochGrowth * epoch_start_);
  }

  /// Halpern's iteration pulls each reflection towards the anchor, less and less. The last step of
  /// an epoch is a plain one, which lands within the bounds.
  [[nodiscard]] pdhg::BySide<pdhg::Step> steps_of(std::int64_t iteration) const {
    const auto age = static_cast<float>(iteration - epoch_start_);
    const float halpern = age / (age + kAnchorPull);
    pdhg::Step step;
    if (iteration != epoch_end()) step = {.landing = 2 * halpern, .origin = -halpern};
    pdhg::BySide<pdhg::Step> steps{step, step};
    steps[kPrimal].factor = static_cast<float>(kStep / primal_weight_);
    steps[kDual].factor = static_cast<float>(kStep * primal_weight_);
    return steps;
  }

  void restart(int threads) {
    epoch_start_ = iterations_;
    const auto [primal_move, dual_move] = point_.move_anchor(threads);
    const bool has_changed = point_.restart(threads);
    const double moves = primal_move + dual_move;
    is_stuck_ = (moves == 0 && !has_changed) || !std::isfinite(moves);
    if (is_stuck_ || primal_move == 0 || dual_move == 0) return;
    const double ideal = kWeightBias * std::sqrt(dual_move / primal_move);
    primal_weight_ *= std::pow(ideal / primal_weight_, kWeightAdaptation);
    primal_weight_ = std::clamp(primal_weight_, 1 / kWidestWeight, kWidestWeight);
  }

  [[nodiscard]] double residual() const { return point_.sums(kDual).residual; }

  /// Estimates the anchor's score, taking violation to have changed since the last offer in
  /// proportion to the rows' residual.
  [[nodiscard]] Score estimate() const {
    const double change = offered_residual_ > 0 ? residual() / offered_residual_ : 1;
    return {-point_.constant() - point_.sums(kPrimal).objective, change * offered_score_.violation,
            change * offered_score_.worst_violation};
  }

  [[nodiscard]] bool looks_converged(const TerminationCriteria& criteria) const {
    const double violation = std::min(estimate().violation, residual());
    return violation <= kOptimism * criteria.safety_tolerance &&
           std::abs(point_.sums(kPrimal).objective + point_.sums(kDual).objective) <=
               kOptimism * criteria.solver_tolerance;
  }

  /// Offers the anchor to the incumbent, which is a pass over the whole circuit. Offers are
  /// also made at growing intervals whatever the estimates say, as those go stale.
  void offer(Incumbent& incumbent) {
    next_offer_ = iterations_ + std::max(kShortestOfferGap, iterations_ / 2);
    offered_score_ = incumbent.offer_plan(point_.anchors(kPrimal));
    offered_residual_ = residual();
    if (!incumbent.converged()) incumbent.offer_prices(point_.anchors(kDual));
  }

  LayeredCircuit circuit_;
  pdhg::Point point_;
  /// The primal weight, which shortens the variables' steps and lengthens the prices'.
  double primal_weight_ = kFirstPrimalWeight;
  std::int64_t iterations_ = 0;
  std::int64_t epoch_start_ = 0;
  bool is_stuck_ = false;
  std::int64_t next_offer_ = 0;
  Score offered_score_;
  double offered_residual_ = 0;
};

std::unique_ptr<Solver> make_solver(const SolverInput& input) {
  return std::make_unique<PdhgSolver>(
      input.circuit, input.criteria,
      input.earlier ? shares_by_wire(input.circuit, input.earlier) : std::vector<double>());
}

std::unique_ptr<Solver> make_for_layers(const LayeredCircuit& circuit,
                                        const TerminationCriteria& criteria) {
  return std::make_unique<PdhgSolver>(circuit, criteria, std::vector<double>());
}

/// Some arrays cover the whole circuit, and the rest the working set at its largest. That has few
/// of the maxima's terms, so it is about three tenths of a circuit without private chance, and
/// nearly all of one with it.
MemoryModel memory(const Circuit& circuit, const TerminationCriteria& /*criteria*/) {
  std::size_t in_maxima = 0;
  for (const auto gate : indices(circuit.gates.size())) {
    const Range<Form> forms = circuit.forms(gate);
    if (circuit.gates[gate] == Gate::kMax)
      in_maxima += circuit.terms.slice(forms.first, forms.last).size();
  }
  const auto terms = static_cast<double>(circuit.terms.items.size() + 1);
  const double live = std::max(0.3, 1 - 1.1 * static_cast<double>(in_maxima) / terms);
  return {.per_term = static_cast<std::size_t>(34 * live),
          .per_wire_or_form = static_cast<std::size_t>(33 + 75 * live)};
}

}  // namespace

SolverType pdhg_type() {
  return {.name = "pdhg",
          .make = make_solver,
          .make_for_layers = make_for_layers,
          .memory = memory,
          .usual_bytes = 85};
}

}  // namespace efce
