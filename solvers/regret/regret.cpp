#include "solvers/regret/regret.hpp"

#include <algorithm>

#include "solvers/regret/self_play.hpp"

namespace efce {
namespace {

using regret::Array;

/// Checks the last and the average point after each batch, holds the best of them, and has the
/// incumbent prove them once the estimates say that they will do.
template <typename T>
class RegretSolver final : public Solver {
 public:
  explicit RegretSolver(const SolverInput& input)
      : play_(input.circuit, shares_by_wire(input.circuit, input.start), input.criteria.mode) {}

  IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    if (play_.averaged() >= averaging_span_) {
      play_.restart_averages();
      if (iterations_ > kStalled) play_.restart_steps();
      averaging_span_ *= 2;
    }
    const std::int64_t count =
        std::min({limit, batch_length(), averaging_span_ - play_.averaged()});
    play_.iterate(count, threads);
    iterations_ += count;

    const TerminationCriteria& criteria = incumbent.criteria();
    const Score last = check_plan(play_.mediator().policies, criteria, threads);
    const Score average = check_plan(play_.mediator().averages, criteria, threads);
    if (maximises_welfare(criteria.mode)) {
      check_prices(play_.deviators().policies, threads);
      check_prices(play_.deviators().averages, threads);
    }
    if (criteria.is_met(std::max(merit_, incumbent.merit()),
                        std::min(bound_, incumbent.upper_bound()))) {
      finish(incumbent);
    }
    return {.iterations = count,
            .score = last.violation < average.violation ? last : average,
            .upper_bound = bound_};
  }

  void finish(Incumbent& incumbent) override {
    if (std::exchange(holds_plan_, false)) incumbent.offer_plan(play_.by_wire(best_plan_));
    if (std::exchange(holds_prices_, false)) incumbent.offer_prices(play_.by_form(best_prices_));
    // Later points must beat what the incumbent proved, and not an estimate that was too good.
    merit_ = incumbent.merit();
    bound_ = incumbent.upper_bound();
  }

  bool transfer(Archive& archive) override {
    archive(play_, iterations_, averaging_span_, merit_, bound_, holds_plan_, holds_prices_);
    play_.transfer_plan(archive, best_plan_);
    play_.transfer_prices(archive, best_prices_);
    return true;
  }

 private:
  /// After this many iterations, the multipliers' steps restart with the averages. The few subgames
  /// that take so long need multipliers in the thousands, as on long chains of moves, and steps
  /// that have shrunk to suit early violations would never get there.
  static constexpr std::int64_t kStalled = 30'000;

  /// A check costs about two iterations. Batches grow, so that checks and the iterations run past
  /// convergence both stay a small fraction of the work.
  [[nodiscard]] std::int64_t batch_length() const {
    if (iterations_ < 32) return std::max<std::int64_t>(4, iterations_);
    return iterations_ < 2048 ? 32 : 64;
  }

  Score check_plan(const Array<T>& plan, const TerminationCriteria& criteria, int threads) {
    const Score score = play_.estimate_score(plan, threads);
    if (const Merit merit = criteria.merit(score, bound_); merit > merit_) {
      merit_ = merit;
      best_plan_ = plan;
      holds_plan_ = true;
    }
    return score;
  }

  void check_prices(const Array<T>& prices, int threads) {
    const double bound = play_.estimate_bound(prices, threads);
    if (bound < bound_) {
      bound_ = bound;
      best_prices_ = prices;
      holds_prices_ = true;
    }
  }

  regret::SelfPlay<T> play_;
  std::int64_t iterations_ = 0;
  std::int64_t averaging_span_ = 64;
  Array<T> best_plan_;
  Array<T> best_prices_;
  Merit merit_;
  double bound_ = kInfinity;
  bool holds_plan_ = false;
  bool holds_prices_ = false;
};

bool single_precision_will_do(const Circuit& circuit, const TerminationCriteria& criteria) {
  // Single precision rounds by about 1e-6 of the unit, and saves nothing on a tiny circuit.
  return std::min(criteria.safety_tolerance, criteria.solver_tolerance) >= 5e-6 &&
         circuit.terms.items.size() > 2000;
}

std::unique_ptr<Solver> make_solver(const SolverInput& input) {
  return single_precision_will_do(input.circuit, input.criteria)
             ? make_regret_solver_in<float>(input)
             : make_regret_solver_in<double>(input);
}

MemoryModel memory(const Circuit& circuit, const TerminationCriteria& criteria) {
  if (single_precision_will_do(circuit, criteria)) return {.per_term = 24, .per_wire_or_form = 24};
  return {.per_term = 32, .per_wire_or_form = 42};
}

}  // namespace

template <typename T>
std::unique_ptr<Solver> make_regret_solver_in(const SolverInput& input) {
  return std::make_unique<RegretSolver<T>>(input);
}

template std::unique_ptr<Solver> make_regret_solver_in<float>(const SolverInput& input);
template std::unique_ptr<Solver> make_regret_solver_in<double>(const SolverInput& input);

SolverType regret_type() {
  return {.name = "regret", .make = make_solver, .memory = memory, .usual_bytes = 55};
}

}  // namespace efce
