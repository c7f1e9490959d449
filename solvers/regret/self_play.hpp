// The state of the two sides of the regret solver, and the iterations that move it.
#pragma once

#include <span>

#include "base/archive.hpp"
#include "model/mode.hpp"
#include "solvers/regret/kernels.hpp"

namespace efce::regret {

/// The mediator's choices at splits, or the deviators' at maxima together with the prices.
template <typename T>
struct Learner {
  Array<T> policies;
  Array<T> regrets;
  Array<T> averages;
};

template <typename T>
class SelfPlay {
 public:
  /// `start` has a share for each wire, as `score_plan` takes them.
  SelfPlay(const Circuit& circuit, std::span<const double> start, Mode mode);

  /// The averages weigh the iterations since their last restart by 1, 2, 3 and so on.
  void iterate(std::int64_t count, int threads);
  void restart_averages() { averaged_ = 0; }
  /// Forgets the constraints' past values, which lets multipliers take long steps again.
  void restart_steps() { squares_.assign(squares_.size(), 0); }
  [[nodiscard]] std::int64_t averaged() const { return averaged_; }

  [[nodiscard]] const Learner<T>& mediator() const { return mediator_; }
  [[nodiscard]] const Learner<T>& deviators() const { return deviators_; }

  /// `score_plan` and `bound_objective` in the solver's own precision, for an array of each side.
  Score estimate_score(const Array<T>& plan, int threads);
  double estimate_bound(const Array<T>& prices, int threads);

  /// An array of each side, as `score_plan` and `bound_objective` take it.
  [[nodiscard]] std::vector<double> by_wire(const Array<T>& plan) const;
  [[nodiscard]] std::vector<double> by_form(const Array<T>& prices) const;

  /// Saved arrays are in the circuit's order, so that a processor with other lanes can go on.
  void transfer(Archive& archive);
  void transfer_plan(Archive& archive, Array<T>& plan) const;
  void transfer_prices(Archive& archive, Array<T>& prices) const;

 private:
  void set_first_policies(const Circuit& circuit, std::span<const double> start);
  [[nodiscard]] int team_size(int threads) const;
  void update_prices_on_simplex();

  VectorCircuit<T> circuit_;
  Mode mode_;
  Learner<T> mediator_;
  Learner<T> deviators_;
  Array<T> squares_;
  Array<T> values_;
  Array<T> gradients_;
  std::int64_t averaged_ = 0;
};

}  // namespace efce::regret
