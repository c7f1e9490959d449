#include "solvers/regret/regret.hpp"

#include <algorithm>

#include "solvers/regret/self_play.hpp"

namespace efce {
namespace {

using regret::Array;

/// Checks the last and the average point after each stretch, holds the best of them, and has the
/// incumbent prove them once the estimates say that they will do.
template <typename T>
class RegretSolver final : public Solver {
 public:
  explicit RegretSolver(const Task& task)
      : play_(task.circuit, weights_by_wire(task.circuit, task.start), task.goal.objective) {}

  Stretch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    if (play_.averaged() >= averaging_span_) {
      play_.restart_averages();
      if (iterations_ > kStalled) play_.restart_steps();
      averaging_span_ *= 2;
    }
    const std::int64_t count =
        std::min({limit, stretch_length(), averaging_span_ - play_.averaged()});
    play_.iterate(count, threads);
    iterations_ += count;

    const Goal& goal = incumbent.goal();
    const Score last = check_plan(play_.mediator().policies, goal, threads);
    const Score average = check_plan(play_.mediator().averages, goal, threads);
    if (goal.objective == Objective::kWelfare) {
      check_prices(play_.deviators().policies, threads);
      check_prices(play_.deviators().averages, threads);
    }
    if (goal.is_met(std::max(merit_, incumbent.merit()),
                    std::min(bound_, incumbent.upper_bound()))) {
      finish(incumbent);
    }
    return {count, last.violation < average.violation ? last : average, bound_};
  }

  void finish(Incumbent& incumbent) override {
    if (std::exchange(holds_plan_, false)) incumbent.offer_plan(play_.by_wire(best_plan_));
    if (std::exchange(holds_prices_, false)) incumbent.offer_prices(play_.by_form(best_prices_));
    // An estimate that flattered a point must not shut out later ones.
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
  /// Few subgames take longer. Those that do need multipliers in the thousands, as on long chains
  /// of moves, and steps that have shrunk to suit early violations would never get there.
  static constexpr std::int64_t kStalled = 30'000;

  /// A check costs about two iterations. Stretches grow, so that checks and the iterations run
  /// past convergence both stay a small part of the work.
  [[nodiscard]] std::int64_t stretch_length() const {
    if (iterations_ < 32) return std::max<std::int64_t>(4, iterations_);
    return iterations_ < 2048 ? 32 : 64;
  }

  Score check_plan(const Array<T>& plan, const Goal& goal, int threads) {
    const Score score = play_.estimate_score(plan, threads);
    if (goal.merit(score) > merit_) {
      merit_ = goal.merit(score);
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
  Goal::Merit merit_;
  double bound_ = kInfinity;
  bool holds_plan_ = false;
  bool holds_prices_ = false;
};

}  // namespace

bool single_precision_will_do(const Circuit& circuit, const Goal& goal) {
  // Its rounding comes to about 1e-6 of the unit. It saves nothing on a tiny circuit.
  return std::min(goal.safety_tolerance, goal.solver_tolerance) >= 5e-6 &&
         circuit.terms.items.size() > 2000;
}

template <typename T>
std::unique_ptr<Solver> make_regret_solver_in(const Task& task) {
  return std::make_unique<RegretSolver<T>>(task);
}

template std::unique_ptr<Solver> make_regret_solver_in<float>(const Task& task);
template std::unique_ptr<Solver> make_regret_solver_in<double>(const Task& task);

std::unique_ptr<Solver> make_regret_solver(const Task& task) {
  return single_precision_will_do(task.circuit, task.goal) ? make_regret_solver_in<float>(task)
                                                           : make_regret_solver_in<double>(task);
}

}  // namespace efce
