#include "solvers/pdhg/pdhg.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/pdhg/prospects.hpp"
#include "solvers/pdhg/stepper.hpp"

namespace efce {
namespace {

using pdhg::kDual;
using pdhg::kPrimal;

constexpr std::int64_t kShortestOfferGap = 128;
/// Offers of the plan are due only each time that the iterations have grown by this factor, until
/// the bound is within a few tolerances.
constexpr std::int64_t kPlanOfferGrowth = 2;
/// Polishing is due at this iteration, and whenever the iterations have grown by this factor. That
/// shows what it costs, and leaves a good plan in the checkpoints of a long search.
constexpr std::int64_t kFirstDuePolishing = 2'500;
constexpr std::int64_t kPolishingGrowth = 3;

struct Tuning {
  pdhg::WeightRule rule = pdhg::WeightRule::kMoves;
  /// The gap between two offers is the iterations so far, divided by this.
  std::int64_t offer_divisor = 2;
  pdhg::Pace pace{.primal_weight = 1.5};
};

/// Polishes from the stepper's anchor, or goes on with that, and offers the result.
void polish_and_offer(pdhg::Stepper& stepper, Incumbent& incumbent, const Allowance& allowance) {
  stepper.polish(incumbent.criteria().exact_violation(), allowance);
  incumbent.offer_plan(stepper.point().anchors(kPrimal));
}

class PdhgSolver final : public Solver {
 public:
  PdhgSolver(LayeredCircuit circuit, const TerminationCriteria& criteria, const Tuning& tuning,
             pdhg::Start start = {})
      : is_whole_(circuit.whole() != nullptr),
        offer_divisor_(tuning.offer_divisor),
        stepper_(std::move(circuit), criteria.safety_tolerance, tuning.rule, std::move(start),
                 tuning.pace) {}

  IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    const std::int64_t count = stepper_.advance(limit, threads);
    if (stepper_.is_at_anchor() && !stepper_.is_polishing()) check_anchor(threads, incumbent);
    if (stepper_.is_at_anchor() && stepper_.is_polishing()) check_polishing(threads, incumbent);
    return {.iterations = count,
            .score = incumbent.is_final() ? incumbent.score() : prospects_.score(),
            .exhausted = stepper_.is_stuck()};
  }

  void finish(Incumbent& incumbent) override {
    incumbent.offer_plan(anchors(kPrimal));
    if (!stepper_.is_polishing()) incumbent.offer_prices(anchors(kDual));
  }

  bool polish(Incumbent& incumbent, const Allowance& allowance) override {
    if (stepper_.is_stuck()) return false;
    polish_and_offer(stepper_, incumbent, allowance);
    return true;
  }

  [[nodiscard]] bool seeks_exact_plan() const override { return true; }

  bool transfer(Archive& archive) override {
    if (is_whole_) transfer_piece(0, archive);
    archive(stepper_, prospects_, schedule_);
    return true;
  }

  void transfer_piece(std::size_t piece, Archive& archive) override {
    stepper_.transfer_piece(piece, archive);
  }

 private:
  /// Offers are made at growing intervals whatever the prospects are, as their ratios go stale.
  struct Schedule {
    std::int64_t offer = 0;
    std::int64_t plan_offer = kShortestOfferGap;
    std::int64_t polishing = kFirstDuePolishing;
    /// Polishing that has not ended the search is not tried again before this iteration.
    std::int64_t earliest_polishing = 0;
  };

  [[nodiscard]] ByPiece anchors(pdhg::Side side) const { return stepper_.point().anchors(side); }

  void check_anchor(int threads, Incumbent& incumbent) {
    const std::int64_t now = stepper_.pace().iterations;
    prospects_.read(stepper_.point());
    const bool is_due = now >= std::max(schedule_.offer, kShortestOfferGap) || stepper_.is_stuck();
    if (is_due) schedule_.offer = now + std::max(kShortestOfferGap, now / offer_divisor_);
    // A tilted weight lowers the bound faster than any guess follows.
    if (is_due || stepper_.pace().tilt < 1 || prospects_.may_close_gap(incumbent))
      prospects_.note_bound(incumbent.offer_prices(anchors(kDual)));
    if (incumbent.is_final()) return;

    const bool may_polish = incumbent.criteria().polishes && now >= schedule_.earliest_polishing;
    const bool is_plan_due =
        is_due && (now >= schedule_.plan_offer || prospects_.is_near_bound(incumbent));
    if (is_plan_due || (!may_polish && prospects_.may_converge_as_it_is(incumbent))) {
      schedule_.plan_offer = kPlanOfferGrowth * now;
      prospects_.note_score(incumbent.offer_plan(anchors(kPrimal)));
    }
    stepper_.tilt_weight(prospects_.tilt(incumbent));
    if (may_polish && !incumbent.is_final() && !stepper_.is_stuck() &&
        (now >= schedule_.polishing || prospects_.may_converge_if_polished(incumbent))) {
      schedule_.polishing = std::max(schedule_.polishing, kPolishingGrowth * now);
      stepper_.begin_polishing(incumbent.criteria().exact_violation(), threads);
    }
  }

  void check_polishing(int threads, Incumbent& incumbent) {
    if (!stepper_.is_polished() && !stepper_.is_polishing_slow() && !stepper_.is_stuck()) return;
    prospects_.note_polished(incumbent.offer_plan(anchors(kPrimal)));
    if (incumbent.is_final()) return;
    // Polishing that fails waits longer, so that it never takes most of the time.
    const std::int64_t wait =
        std::max(kShortestOfferGap, stepper_.pace().iterations * (stepper_.is_polished() ? 1 : 3));
    stepper_.end_polishing(threads);
    schedule_.earliest_polishing = stepper_.pace().iterations + wait;
  }

  bool is_whole_;
  std::int64_t offer_divisor_;
  pdhg::Stepper stepper_;
  pdhg::Prospects prospects_;
  Schedule schedule_;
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

void polish_best_plan(const Circuit& circuit, Incumbent& incumbent, const Allowance& allowance) {
  auto share = incumbent.shares().begin();
  pdhg::Start start;
  start.anchors[kPrimal] = shares_by_wire(circuit, [&](Entry /*entry*/) { return *share++; });
  pdhg::Stepper stepper(circuit, incumbent.criteria().safety_tolerance, pdhg::WeightRule::kMoves,
                        std::move(start));
  polish_and_offer(stepper, incumbent, allowance);
}

std::unique_ptr<Solver> make_pdhg_for_relaxation(const SolverInput& input) {
  // A relaxation's bound swings from one restart to the next, so offers are frequent.
  return std::make_unique<PdhgSolver>(
      input.circuit, input.criteria,
      Tuning{pdhg::WeightRule::kResiduals, /*offer_divisor=*/20, pdhg::Pace()});
}

SolverType pdhg_type() {
  return {.name = "pdhg",
          .make = make_solver,
          .make_for_layers = make_for_layers,
          .takes_dense_gates = true,
          .memory = memory,
          .usual_bytes = 85};
}

}  // namespace efce
