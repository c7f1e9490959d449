#include "solvers/pdhg/pdhg.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "solvers/circuit/circuit_lp.hpp"
#include "solvers/pdhg/iterate.hpp"
#include "solvers/pdhg/magnitudes.hpp"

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

/// The magnitude to the power of 3/4. Magnitudes assume even splits, which an optimum does not
/// have.
double damp_magnitude(double magnitude) { return std::sqrt(magnitude * std::sqrt(magnitude)); }

class PdhgSolver final : public Solver {
 public:
  explicit PdhgSolver(const SolverInput& input) : circuit_(input.circuit) {
    CircuitLp lp = as_linear_program(circuit_);
    LinearProgram& program = lp.program;
    pdhg::SaddleMatrices matrices = pdhg::slice_matrices(program);
    program.matrix = {};
    constant_ = program.constant;

    std::vector<double> magnitudes = pdhg::wire_magnitudes(circuit_);
    variables_ = Iterate(std::move(matrices.by_variable), /*reflects=*/true, [&](std::uint32_t i) {
      const Wire wire = lp.wires[i];
      const auto [cost, is_free] = program.variables[i];
      return Iterate::Definition{.circuit_index = wire,
                                 .cost = cost,
                                 .is_free = is_free,
                                 .magnitude = damp_magnitude(magnitudes[wire])};
    });
    program.variables = std::vector<LinearProgram::Variable>();
    lp.wires = std::vector<Wire>();
    magnitudes = std::vector<double>();
    magnitudes = pdhg::price_magnitudes(circuit_);
    prices_ = Iterate(std::move(matrices.by_row), /*reflects=*/false, [&](std::uint32_t i) {
      const Form form = lp.forms[i];
      const auto [bound, is_equation] = program.rows[i];
      return Iterate::Definition{.circuit_index = form,
                                 .cost = bound,
                                 .is_free = is_equation,
                                 .magnitude = damp_magnitude(magnitudes[form])};
    });
    if (input.earlier)
      variables_.start_from(wire_values(circuit_, shares_by_wire(circuit_, input.earlier)));
    ThreadTeam::run(1, [&](ThreadTeam& team) { update_gradients_and_steps(team); });
  }

  IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    const std::int64_t count = std::min({limit, kLongestBatch, epoch_end() - iterations_});
    const bool ends_epoch = iterations_ + count == epoch_end();
    ThreadTeam::run(variables_.team_size(threads), [&](ThreadTeam& team) {
      for (std::int64_t i = 1; i <= count; ++i) iterate(iterations_ + i, team);
      if (ends_epoch) move_anchors(team);
    });
    iterations_ += count;
    if (ends_epoch) {
      start_epoch();
      if (iterations_ >= next_offer_ || looks_converged(incumbent.criteria())) offer(incumbent);
    }
    return {.iterations = count, .score = estimate(), .exhausted = is_stuck_};
  }

  void finish(Incumbent& incumbent) override { offer(incumbent); }

  bool transfer(Archive& archive) override {
    archive(variables_, prices_, primal_weight_, iterations_, epoch_start_, next_offer_,
            offered_score_, offered_residual_);
    if (archive.reading())
      ThreadTeam::run(1, [&](ThreadTeam& team) { update_gradients_and_steps(team); });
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

  void move_anchors(ThreadTeam& team) {
    variables_.move_anchor(team);
    prices_.move_anchor(team);
    update_gradients_and_steps(team);
    variables_.clear_offsets(team);
    prices_.clear_offsets(team);
  }

  void start_epoch() {
    epoch_start_ = iterations_;
    const double moves = primal_.squared_move + dual_.squared_move;
    is_stuck_ = moves == 0 || !std::isfinite(moves);
    if (is_stuck_ || primal_.squared_move == 0 || dual_.squared_move == 0) return;
    const double ideal = kWeightBias * std::sqrt(dual_.squared_move / primal_.squared_move);
    primal_weight_ *= std::pow(ideal / primal_weight_, kWeightAdaptation);
    primal_weight_ = std::clamp(primal_weight_, 1 / kWidestWeight, kWidestWeight);
  }

  void update_gradients_and_steps(ThreadTeam& team) {
    const pdhg::Sums primal = variables_.update_gradients_and_steps(prices_, team);
    const pdhg::Sums dual = prices_.update_gradients_and_steps(variables_, team);
    if (team.member() == 0) std::tie(primal_, dual_) = std::pair(primal, dual);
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

  /// Offers the anchor to the incumbent, which costs about as much as ten iterations. Offers are
  /// also made at growing intervals whatever the estimates say, as those go stale.
  void offer(Incumbent& incumbent) {
    next_offer_ = iterations_ + std::max(kShortestOfferGap, iterations_ / 2);
    offered_score_ = incumbent.offer_plan(variables_.values(circuit_.wire_count()));
    offered_residual_ = dual_.residual;
    if (!incumbent.converged()) incumbent.offer_prices(prices_.values(circuit_.form_count()));
  }

  const Circuit& circuit_;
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

MemoryModel memory(const Circuit& /*circuit*/, const TerminationCriteria& /*criteria*/) {
  return {.per_term = 24, .per_wire_or_form = 70};
}

}  // namespace

SolverType pdhg_type() {
  return {.name = "pdhg", .make = make_solver, .memory = memory, .usual_bytes = 85};
}

}  // namespace efce
