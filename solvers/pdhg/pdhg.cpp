#include "solvers/pdhg/pdhg.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "solvers/circuit/circuit_lp.hpp"
#include "solvers/pdhg/iterate.hpp"
#include "solvers/pdhg/magnitudes.hpp"
#include "solvers/pdhg/working_set.hpp"

namespace efce {
namespace {

using pdhg::Iterate;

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
  explicit PdhgSolver(const SolverInput& input)
      : wires_(pdhg::wire_magnitudes(input.circuit)),
        forms_(pdhg::price_magnitudes(input.circuit)),
        working_set_(input.circuit, kNegligible * input.criteria.safety_tolerance /
                                        static_cast<double>(input.circuit.form_count())) {
    if (input.earlier) wires_.anchors = shares_by_wire(input.circuit, input.earlier);
    working_set_.update(wires_.anchors, forms_.anchors);
    pack();
    update_gradients_and_steps(1);
  }

  IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    const std::int64_t count = std::min({limit, kLongestBatch, epoch_end() - iterations_});
    const bool ends_epoch = iterations_ + count == epoch_end();
    ThreadTeam::run(variables_.team_size(threads), [&](ThreadTeam& team) {
      for (std::int64_t i = 1; i <= count; ++i) iterate(iterations_ + i, team);
    });
    iterations_ += count;
    if (ends_epoch) {
      restart(threads);
      if (iterations_ >= next_offer_ || looks_converged(incumbent.criteria())) offer(incumbent);
    }
    return {.iterations = count, .score = estimate(), .exhausted = is_stuck_};
  }

  void finish(Incumbent& incumbent) override { offer(incumbent); }

  bool transfer(Archive& archive) override {
    archive(wires_, forms_, working_set_, primal_weight_, iterations_, epoch_start_, next_offer_,
            offered_score_, offered_residual_);
    if (archive.reading()) {
      pack();
      update_gradients_and_steps(1);
    }
    archive(variables_, prices_);
    return true;
  }

 private:
  [[nodiscard]] std::int64_t epoch_end() const {
    return epoch_start_ + kShortestEpoch + static_cast<std::int64_t>(kEpochGrowth * epoch_start_);
  }

  /// Halpern's iteration pulls each reflection towards the anchor, less and less. The last step of
  /// an epoch is a plain one, which lands within the bounds.
  void iterate(std::int64_t iteration, ThreadTeam& team) {
    const auto age = static_cast<float>(iteration - epoch_start_);
    const float halpern = age / (age + kAnchorPull);
    pdhg::Step step;
    if (iteration != epoch_end()) step = {.landing = 2 * halpern, .origin = -halpern};
    step.factor = static_cast<float>(kStep / primal_weight_);
    variables_.step(prices_.offsets(), step, team);
    step.factor = static_cast<float>(kStep * primal_weight_);
    prices_.step(variables_.reflections(), step, team);
  }

  /// Lays out the working set for stepping.
  void pack() {
    variables_ = {};
    prices_ = {};
    CircuitLp lp = working_set_.program();
    LinearProgram& program = lp.program;
    pdhg::SaddleMatrices matrices = pdhg::slice_matrices(program);
    program.matrix = {};
    constant_ = program.constant;
    variables_ = Iterate(std::move(matrices.by_variable), /*reflects=*/true, wires_, lp.wires,
                         [&](std::uint32_t i) {
                           const auto [cost, is_free] = program.variables[i];
                           return Iterate::Definition{cost, is_free};
                         });
    prices_ = Iterate(std::move(matrices.by_row), /*reflects=*/false, forms_, lp.forms,
                      [&](std::uint32_t i) {
                        const auto [bound, is_equation] = program.rows[i];
                        return Iterate::Definition{bound, is_equation};
                      });
  }

  void restart(int threads) {
    epoch_start_ = iterations_;
    double primal_move = 0;
    double dual_move = 0;
    ThreadTeam::run(variables_.team_size(threads), [&](ThreadTeam& team) {
      const double primal = variables_.move_anchor(wires_, team);
      const double dual = prices_.move_anchor(forms_, team);
      if (team.member() == 0) std::tie(primal_move, dual_move) = std::pair(primal, dual);
    });
    const bool has_changed = working_set_.update(wires_.anchors, forms_.anchors);
    if (has_changed) pack();
    update_gradients_and_steps(threads);

    const double moves = primal_move + dual_move;
    is_stuck_ = (moves == 0 && !has_changed) || !std::isfinite(moves);
    if (is_stuck_ || primal_move == 0 || dual_move == 0) return;
    const double ideal = kWeightBias * std::sqrt(dual_move / primal_move);
    primal_weight_ *= std::pow(ideal / primal_weight_, kWeightAdaptation);
    primal_weight_ = std::clamp(primal_weight_, 1 / kWidestWeight, kWidestWeight);
  }

  void update_gradients_and_steps(int threads) {
    ThreadTeam::run(variables_.team_size(threads), [&](ThreadTeam& team) {
      const pdhg::Sums primal = variables_.update_gradients_and_steps(prices_, team);
      const pdhg::Sums dual = prices_.update_gradients_and_steps(variables_, team);
      if (team.member() == 0) std::tie(primal_, dual_) = std::pair(primal, dual);
    });
  }

  /// Estimates the anchor's score, taking violation to have changed since the last offer in
  /// proportion to the rows' residual.
  [[nodiscard]] Score estimate() const {
    const double change = offered_residual_ > 0 ? dual_.residual / offered_residual_ : 1;
    return {-constant_ - primal_.objective, change * offered_score_.violation,
            change * offered_score_.worst_violation};
  }

  [[nodiscard]] bool looks_converged(const TerminationCriteria& criteria) const {
    const double violation = std::min(estimate().violation, dual_.residual);
    return violation <= kOptimism * criteria.safety_tolerance &&
           std::abs(primal_.objective + dual_.objective) <= kOptimism * criteria.solver_tolerance;
  }

  /// Offers the anchor to the incumbent, which is a pass over the whole circuit. Offers are
  /// also made at growing intervals whatever the estimates say, as those go stale.
  void offer(Incumbent& incumbent) {
    next_offer_ = iterations_ + std::max(kShortestOfferGap, iterations_ / 2);
    offered_score_ = incumbent.offer_plan(wires_.anchors);
    offered_residual_ = dual_.residual;
    if (!incumbent.converged()) incumbent.offer_prices(forms_.anchors);
  }

  pdhg::CircuitSide wires_;
  pdhg::CircuitSide forms_;
  pdhg::WorkingSet working_set_;
  double constant_ = 0;
  Iterate variables_;
  Iterate prices_;
  /// The sums of the last restart, over the variables and over the prices.
  pdhg::Sums primal_;
  pdhg::Sums dual_;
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
  return std::make_unique<PdhgSolver>(input);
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
  return {.name = "pdhg", .make = make_solver, .memory = memory, .usual_bytes = 85};
}

}  // namespace efce
