#include "solvers/pdhg/pdhg.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/pdhg/stepper.hpp"

namespace efce {
namespace {

using pdhg::kDual;
using pdhg::kPrimal;

constexpr std::int64_t kShortestOfferGap = 128;

/// A point is offered once its estimates are within this factor of the tolerances.
constexpr double kOptimism = 1.25;

struct Tuning {
  pdhg::WeightRule rule = pdhg::WeightRule::kMoves;
  /// The gap between two offers is the iterations so far, divided by this.
  std::int64_t offer_divisor = 2;
};

class PdhgSolver final : public Solver {
 public:
  PdhgSolver(LayeredCircuit circuit, const TerminationCriteria& criteria, const Tuning& tuning,
             pdhg::Start start = {})
      : is_whole_(circuit.whole() != nullptr),
        offer_divisor_(tuning.offer_divisor),
        stepper_(std::move(circuit), criteria.safety_tolerance, tuning.rule, std::move(start)) {}

  IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    const std::int64_t count = stepper_.advance(limit, threads);
    if (stepper_.is_at_anchor() &&
        (stepper_.pace().iterations >= next_offer_ || looks_converged(incumbent.criteria())))
      offer(incumbent);
    return {.iterations = count, .score = estimate(), .exhausted = stepper_.is_stuck()};
  }

  void finish(Incumbent& incumbent) override { offer(incumbent); }

  bool transfer(Archive& archive) override {
    if (is_whole_) transfer_piece(0, archive);
    archive(stepper_, next_offer_, offered_score_, offered_residual_);
    return true;
  }

  void transfer_piece(std::size_t piece, Archive& archive) override {
    stepper_.transfer_piece(piece, archive);
  }

 private:
  [[nodiscard]] const pdhg::Point& point() const { return stepper_.point(); }
  [[nodiscard]] double residual() const { return point().sums(kDual).residual; }

  /// Estimates the anchor's score, taking violation to have changed since the last offer in
  /// proportion to the rows' residual.
  [[nodiscard]] Score estimate() const {
    const double change = offered_residual_ > 0 ? residual() / offered_residual_ : 1;
    return {-point().constant() - point().sums(kPrimal).objective,
            change * offered_score_.violation, change * offered_score_.worst_violation};
  }

  [[nodiscard]] bool looks_converged(const TerminationCriteria& criteria) const {
    const double violation = std::min(estimate().violation, residual());
    return violation <= kOptimism * criteria.safety_tolerance &&
           std::abs(point().sums(kPrimal).objective + point().sums(kDual).objective) <=
               kOptimism * criteria.solver_tolerance;
  }

  /// Offers the anchor to the incumbent, which is a pass over the whole circuit. Offers are
  /// also made at growing intervals whatever the estimates say, as those go stale.
  void offer(Incumbent& incumbent) {
    const std::int64_t iterations = stepper_.pace().iterations;
    next_offer_ = iterations + std::max(kShortestOfferGap, iterations / offer_divisor_);
    offered_score_ = incumbent.offer_plan(point().anchors(kPrimal));
    offered_residual_ = residual();
    if (!incumbent.converged()) incumbent.offer_prices(point().anchors(kDual));
  }

  bool is_whole_;
  std::int64_t offer_divisor_;
  pdhg::Stepper stepper_;
  std::int64_t next_offer_ = 0;
  Score offered_score_;
  double offered_residual_ = 0;
};

std::unique_ptr<Solver> make_solver(const SolverInput& input) {
  pdhg::Start start;
  if (input.earlier) start.anchors[kPrimal] = shares_by_wire(input.circuit, input.earlier);
  return std::make_unique<PdhgSolver>(input.circuit, input.criteria, Tuning(), std::move(start));
}

std::unique_ptr<Solver> make_for_layers(const LayeredCircuit& circuit,
                                        const TerminationCriteria& criteria) {
  return std::make_unique<PdhgSolver>(circuit, criteria, Tuning());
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

std::unique_ptr<Solver> make_pdhg_for_relaxation(const SolverInput& input) {
  // A relaxation's bound swings from one restart to the next, so each is worth an offer.
  return std::make_unique<PdhgSolver>(input.circuit, input.criteria,
                                      Tuning{pdhg::WeightRule::kResiduals, /*offer_divisor=*/20});
}

SolverType pdhg_type() {
  return {.name = "pdhg",
          .make = make_solver,
          .make_for_layers = make_for_layers,
          .memory = memory,
          .usual_bytes = 85};
}

}  // namespace efce
