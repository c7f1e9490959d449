// Runs one solver after another on a circuit, until the incumbent converges or a limit is hit.
// Then it has the solver's last point or the best plan polished, which mostly makes the answer
// exact.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/stopwatch.hpp"
#include "model/outcome.hpp"
#include "solvers/parallel/thread_throttle.hpp"
#include "solvers/search/attempts.hpp"
#include "solvers/search/callbacks.hpp"

namespace efce {

class Search {
 public:
  /// `unit` turns the circuit's values into the game's payoffs, for the trace and the progress.
  /// `since_start` counts towards the time limit.
  Search(LayeredCircuit circuit, const TerminationCriteria& criteria, std::vector<Attempt> attempts,
         const SolverSettings& settings, double unit, SolveCallbacks& callbacks,
         Stopwatch since_start);

  /// Gives the incumbent an earlier solve's score and bound, in the circuit's scale. `shares` is
  /// that plan by entry, for the solvers to start from.
  void build_on(const Score& score, double upper_bound, std::vector<double> shares);
  /// Gives the incumbent a bound that was proven elsewhere, in the circuit's scale.
  void assume_bound(double upper_bound) { incumbent_.tighten_bound(upper_bound); }

  /// `shares` is the blueprint by entry, for a circuit that is whole.
  void run(std::span<const double> shares = {});

  [[nodiscard]] const Incumbent& incumbent() const { return incumbent_; }
  [[nodiscard]] std::int64_t iterations() const { return state_.iterations; }
  [[nodiscard]] double seconds() const { return state_.seconds + watch_.seconds(); }
  [[nodiscard]] const std::vector<TracePoint>& trace() const { return state_.trace; }
  /// Why the search ended, once it has run.
  [[nodiscard]] Termination termination() const;
  /// Whether the callbacks stopped the search.
  [[nodiscard]] bool stopped() const { return stopped_; }
  /// The solvers that ran, as `SubgameRecord::method` has them.
  [[nodiscard]] std::string method() const;

 private:
  /// What a checkpoint holds besides the incumbent and the solver.
  struct SavedState {
    std::size_t attempt = 0;
    std::int64_t iterations = 0;
    std::int64_t attempt_iterations = 0;
    /// When a search that has converged stops looking for an exact plan. It is 0 until then.
    std::int64_t end_of_overtime = 0;
    double seconds = 0;
    std::vector<TracePoint> trace;

    void transfer(Archive& archive) {
      archive(attempt, iterations, attempt_iterations, end_of_overtime, seconds, trace);
    }
  };

  /// Runs solvers from the present one on, and then polishes.
  void iterate(std::span<const double> shares);
  [[nodiscard]] bool wants_exact_solver();
  /// Whether the incumbent has converged, and more iterations are not worth an exact plan.
  [[nodiscard]] bool is_done();
  /// Whether the search has reached a limit. Also notes which one.
  [[nodiscard]] bool at_limit();
  /// Whether polishing must begin now, to be done when the callbacks need the plan.
  [[nodiscard]] bool is_time_to_polish();
  [[nodiscard]] bool on_any_rank(bool holds) const { return circuit_.ranks().any(holds); }
  void record(const IterationBatch& batch);
  void report(const IterationBatch& batch);
  void make_solver(std::span<const double> shares);
  void give_up_solver();
  void polish();
  void save();
  void restore(Bytes bytes, std::span<const double> shares);

  LayeredCircuit circuit_;
  const SolverSettings& settings_;
  double unit_;
  SolveCallbacks& callbacks_;
  Stopwatch watch_;
  /// This runs from when the first solver is ready, and so leaves out presolve.
  Stopwatch since_ready_;
  std::vector<Attempt> attempts_;
  Incumbent incumbent_;
  SavedState state_;
  ThreadThrottle throttle_;
  std::unique_ptr<Solver> solver_;
  /// An earlier solve's shares by entry, if there was one.
  std::vector<double> earlier_shares_;
  std::optional<Termination> limit_reached_;
  Termination ending_ = Termination::kNumericalTrouble;
  bool stopped_ = false;
  /// Whether the callbacks needed the plan before its polishing was done.
  bool is_hurried_ = false;
};

}  // namespace efce
