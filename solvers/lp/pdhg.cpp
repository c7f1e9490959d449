// Restarted, reflected Halpern PDHG as a solver: when to restart, and when to offer a point.

#include <algorithm>
#include <cmath>
#include <tuple>

#include "solvers/lp/formulation.hpp"
#include "solvers/lp/lp.hpp"
#include "solvers/lp/magnitudes.hpp"
#include "solvers/lp/side.hpp"

namespace efce {
namespace {

using lp::Side;

/// The part of the longest stable step that is taken.
constexpr double kStep = 0.998;
/// How strongly an iterate is pulled towards the anchor. Halpern's own rule has 1.
constexpr float kPull = 0.7F;
/// An epoch, from one restart to the next, is the shortest plus this part of all iterations before
/// it. Restarts are when steps adapt, so frequent ones beat waiting for the error to fall.
constexpr double kEpochPart = 0.06;
constexpr std::int64_t kShortestEpoch = 14;
constexpr std::int64_t kLongestStretch = 32;
constexpr std::int64_t kShortestOfferGap = 128;
constexpr double kFirstWeight = 0.5;
/// The ideal primal weight is this many times the one at which both sides have moved equally far.
/// That favours a small violation, whose tolerance is the tighter one.
constexpr double kWeightBias = 1.5;
/// How much of the way, in logarithms, the primal weight goes to its ideal at a restart.
constexpr double kWeightAdaptation = 0.4;
/// The primal weight stays within this factor of 1.
constexpr double kWidestWeight = 1e8;
/// A point is offered once its estimates are within this factor of the tolerances.
constexpr double kOptimism = 1.25;

/// An optimum is far from even, so a magnitude is trusted only to the power of 3/4.
double temper(double magnitude) { return std::sqrt(magnitude * std::sqrt(magnitude)); }

class PdhgSolver final : public Solver {
 public:
  explicit PdhgSolver(const Task& task) : circuit_(task.circuit) {
    lp::Formulation formulation = lp::formulate(circuit_);
    LinearProgram& program = formulation.program;
    lp::SaddleMatrices matrices = lp::slice_matrices(program);
    program.by_row = {};
    constant_ = program.constant;

    std::vector<double> magnitudes = lp::wire_magnitudes(circuit_);
    variables_ = Side(std::move(matrices.by_variable), /*reflects=*/true, [&](std::uint32_t i) {
      const Wire wire = formulation.wires[i];
      const auto [cost, is_free] = program.variables[i];
      return Side::Definition{wire, cost, is_free, temper(magnitudes[wire])};
    });
    program.variables = std::vector<LinearProgram::Variable>();
    formulation.wires = std::vector<Wire>();
    magnitudes = std::vector<double>();
    magnitudes = lp::price_magnitudes(circuit_);
    prices_ = Side(std::move(matrices.by_row), /*reflects=*/false, [&](std::uint32_t i) {
      const Form form = formulation.forms[i];
      const auto [bound, is_equation] = program.rows[i];
      return Side::Definition{form, bound, is_equation, temper(magnitudes[form])};
    });
    if (task.earlier)
      variables_.start_from(wire_values(circuit_, weights_by_wire(circuit_, task.earlier)));
    Team::run(1, [&](Team& team) { survey(team); });
  }

  Stretch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    const std::int64_t count = std::min({limit, kLongestStretch, epoch_end() - iterations_});
    const bool ends_epoch = iterations_ + count == epoch_end();
    Team::run(variables_.team_size(threads), [&](Team& team) {
      for (std::int64_t i = 1; i <= count; ++i) iterate(iterations_ + i, team);
      if (ends_epoch) move_anchors(team);
    });
    iterations_ += count;
    if (ends_epoch) {
      start_epoch();
      if (iterations_ >= next_offer_ || looks_converged(incumbent.goal())) offer(incumbent);
    }
    return {.iterations = count, .score = estimate(), .exhausted = is_stuck_};
  }

  void finish(Incumbent& incumbent) override { offer(incumbent); }

  bool transfer(Archive& archive) override {
    archive(variables_, prices_, weight_, iterations_, epoch_start_, next_offer_, offered_score_,
            offered_residual_);
    if (archive.reading()) Team::run(1, [&](Team& team) { survey(team); });
    return true;
  }

 private:
  [[nodiscard]] std::int64_t epoch_end() const {
    return epoch_start_ + kShortestEpoch + static_cast<std::int64_t>(kEpochPart * epoch_start_);
  }

  /// Halpern's iteration pulls each reflection towards the anchor, less and less. The last step of
  /// an epoch is a plain one, which lands within the bounds.
  void iterate(std::int64_t iteration, Team& team) {
    const auto age = static_cast<float>(iteration - epoch_start_);
    const float part = age / (age + kPull);
    lp::Step step = iteration == epoch_end() ? lp::Step{} : lp::Step{1, 2 * part, -part};
    step.scale = static_cast<float>(kStep / weight_);
    variables_.step(prices_.offsets(), step, team);
    step.scale = static_cast<float>(kStep * weight_);
    prices_.step(variables_.reflections(), step, team);
  }

  void move_anchors(Team& team) {
    variables_.move_anchor(team);
    prices_.move_anchor(team);
    survey(team);
    variables_.clear_offsets(team);
    prices_.clear_offsets(team);
  }

  void start_epoch() {
    epoch_start_ = iterations_;
    const double moves = primal_.squared_move + dual_.squared_move;
    is_stuck_ = moves == 0 || !std::isfinite(moves);
    if (is_stuck_ || primal_.squared_move == 0 || dual_.squared_move == 0) return;
    const double ideal = kWeightBias * std::sqrt(dual_.squared_move / primal_.squared_move);
    weight_ *= std::pow(ideal / weight_, kWeightAdaptation);
    weight_ = std::clamp(weight_, 1 / kWidestWeight, kWidestWeight);
  }

  void survey(Team& team) {
    const lp::Sums primal = variables_.survey(prices_, team);
    const lp::Sums dual = prices_.survey(variables_, team);
    if (team.member() == 0) std::tie(primal_, dual_) = std::pair(primal, dual);
  }

  /// Of the anchor, taking violation to be in proportion to the rows' residual.
  [[nodiscard]] Score estimate() const {
    const double change = offered_residual_ > 0 ? dual_.residual / offered_residual_ : 1;
    return {-constant_ - primal_.objective, change * offered_score_.violation,
            change * offered_score_.worst_violation};
  }

  [[nodiscard]] bool looks_converged(const Goal& goal) const {
    const double violation = std::min(estimate().violation, dual_.residual);
    return violation <= kOptimism * goal.safety_tolerance &&
           std::abs(primal_.objective + dual_.objective) <= kOptimism * goal.solver_tolerance;
  }

  /// Costs about as much as ten iterations. Some are made whatever the estimates say, as those go
  /// stale and can miss a point that will do.
  void offer(Incumbent& incumbent) {
    next_offer_ = iterations_ + std::max(kShortestOfferGap, iterations_ / 2);
    offered_score_ = incumbent.offer_plan(variables_.values(circuit_.wire_count()));
    offered_residual_ = dual_.residual;
    if (!incumbent.converged()) incumbent.offer_prices(prices_.values(circuit_.form_count()));
  }

  const Circuit& circuit_;
  double constant_ = 0;
  Side variables_;
  Side prices_;
  /// Of the variables and of the prices.
  lp::Sums primal_;
  lp::Sums dual_;
  /// The primal weight, which shortens the variables' steps and lengthens the prices'.
  double weight_ = kFirstWeight;
  std::int64_t iterations_ = 0;
  std::int64_t epoch_start_ = 0;
  bool is_stuck_ = false;
  std::int64_t next_offer_ = 0;
  Score offered_score_;
  double offered_residual_ = 0;
};

}  // namespace

std::unique_ptr<Solver> make_pdhg_solver(const Task& task) {
  return std::make_unique<PdhgSolver>(task);
}

}  // namespace efce
