#include "solvers/refine.hpp"

#include <algorithm>

#include "model/stopwatch.hpp"
#include "solvers/governor.hpp"
#include "solvers/methods.hpp"
#include "solvers/reduce.hpp"
#include "solvers/steps.hpp"

namespace efce {
namespace {

/// How far the attempts have come.
struct Progress {
  std::size_t attempt = 0;
  std::int64_t iterations = 0;
  std::int64_t attempt_iterations = 0;
  double seconds = 0;
  std::vector<TracePoint> trace;

  void transfer(Archive& archive) {
    archive(attempt, iterations, attempt_iterations, seconds, trace);
  }

  /// The trace keeps its latest point, and earlier ones that are some 10% of iterations apart.
  void record(const Solver::Stretch& stretch, double upper_bound, double unit) {
    iterations += stretch.iterations;
    attempt_iterations += stretch.iterations;
    if (trace.size() > 1 && 10 * trace.back().iteration < 11 * trace[trace.size() - 2].iteration) {
      trace.pop_back();
    }
    trace.push_back({iterations, unit * stretch.score.worst_violation,
                     unit * stretch.score.violation, unit * stretch.score.welfare,
                     unit * std::min(upper_bound, stretch.upper_bound)});
  }
};

/// Runs one attempt after another on a circuit, until the incumbent converges or a limit is hit.
class Search {
 public:
  Search(const Circuit& circuit, const Goal& goal, const SolverSettings& settings,
         Supervisor& supervisor, Stopwatch since_start)
      : circuit_(circuit),
        settings_(settings),
        supervisor_(supervisor),
        watch_(since_start),
        attempts_(choose_attempts(circuit, goal, settings.method)),
        incumbent_(circuit, goal) {}

  /// Starts from an earlier refinement, which the incumbent keeps unless a solver does better.
  void build_on(const Refinement& earlier, const Unfolding& unfolding, double unit) {
    // A violation that was just within the tolerance must not round to just outside it.
    constexpr double kRoundDown = 1 - 1e-12;
    incumbent_.offer_earlier({earlier.welfare / unit, kRoundDown * earlier.violation / unit},
                             earlier.upper_bound / unit);
    earlier_weights_ = unfolding.folded(earlier.table);
  }

  /// `weights` is by entry.
  void run(std::span<const double> weights, double unit) {
    if (auto state = supervisor_.saved()) restore(std::move(*state), weights);
    bool has_advanced = false;
    while (!incumbent_.converged() && !at_limit()) {
      const Attempt& attempt = attempts_[progress_.attempt];
      if (!solver_) make_solver(weights);
      // Each call gets on by a stretch at least, so that stopping early cannot stall a run for
      // good.
      if (std::exchange(has_advanced, true)) {
        stopped_ = supervisor_.should_stop();
        if (stopped_ || supervisor_.should_save()) save();
        if (stopped_) break;
      }
      const std::int64_t limit = std::min(settings_.max_iterations - progress_.iterations,
                                          attempt.patience - progress_.attempt_iterations);
      const auto stretch = governor_.run(supervisor_.threads(), [&](int threads) {
        return solver_->advance(limit, threads, incumbent_);
      });
      progress_.record(stretch, incumbent_.upper_bound(), unit);
      report(stretch, unit);
      if (!stretch.exhausted && progress_.attempt_iterations < attempt.patience) continue;
      give_up_solver();
      if (incumbent_.converged() || at_limit() || progress_.attempt + 1 == attempts_.size()) break;
      ++progress_.attempt;
      progress_.attempt_iterations = 0;
    }
    if (solver_ && !incumbent_.converged()) give_up_solver();
    solver_.reset();
  }

  [[nodiscard]] const Incumbent& incumbent() const { return incumbent_; }

  [[nodiscard]] Refinement outcome(double unit) const {
    const Score& score = incumbent_.score();
    const double part = incumbent_.part();
    Refinement refinement{.welfare = unit * incumbent_.goal().mixed_welfare(score, part),
                          .upper_bound = unit * incumbent_.upper_bound(),
                          .violation = unit * part * score.violation,
                          .iterations = progress_.iterations,
                          .converged = incumbent_.converged(),
                          .stopped = stopped_,
                          .solver_seconds = seconds(),
                          .trace = progress_.trace};
    for (const Attempt& attempt : std::span(attempts_).first(progress_.attempt + 1)) {
      refinement.method += refinement.method.empty() ? "" : "+";
      refinement.method += attempt.name;
    }
    if (progress_.iterations == 0) refinement.method = "blueprint";
    return refinement;
  }

 private:
  [[nodiscard]] double seconds() const { return progress_.seconds + watch_.seconds(); }

  /// Time never prevents the first iteration, without which a whole game has no plan at all.
  [[nodiscard]] bool at_limit() const {
    return progress_.iterations >= settings_.max_iterations ||
           (progress_.iterations > 0 && seconds() >= settings_.max_seconds.value_or(kInfinity));
  }

  void report(const Solver::Stretch& stretch, double unit) {
    SolverProgress now{.iterations = progress_.iterations,
                       .violation = unit * stretch.score.violation};
    if (incumbent_.goal().objective == Objective::kWelfare) {
      // A solver holds its points back until they might do, so its own one may be the better.
      const double welfare =
          std::max(incumbent_.merit(), incumbent_.goal().merit(stretch.score)).welfare;
      now.gap = progress_.trace.back().upper_bound - unit * welfare;
    }
    supervisor_.report(now);
  }

  void make_solver(std::span<const double> weights) {
    const bool at_random = incumbent_.goal().objective == Objective::kNone;
    const Key seed = extend_key(0, settings_.seed);
    const auto start = [&](Entry entry) {
      return at_random ? unit_interval(extend_key(seed, entry)) : weights[entry];
    };
    Task task{circuit_, start, incumbent_.goal()};
    if (!earlier_weights_.empty())
      task.earlier = [&](Entry entry) { return earlier_weights_[entry]; };
    solver_ = attempts_[progress_.attempt].make(task);
  }

  void give_up_solver() {
    solver_->finish(incumbent_);
    solver_.reset();
  }

  void save() {
    progress_.seconds = seconds();
    watch_ = {};
    Archive archive;
    archive(progress_, incumbent_);
    if (solver_->transfer(archive)) supervisor_.save(archive.take());
  }

  void restore(Bytes state, std::span<const double> weights) {
    Archive archive(std::move(state));
    archive(progress_, incumbent_);
    make_solver(weights);
    solver_->transfer(archive);
  }

  const Circuit& circuit_;
  const SolverSettings& settings_;
  Supervisor& supervisor_;
  Stopwatch watch_;
  std::vector<Attempt> attempts_;
  Incumbent incumbent_;
  Progress progress_;
  Governor governor_;
  std::unique_ptr<Solver> solver_;
  /// By entry. Empty without an earlier refinement.
  std::vector<double> earlier_weights_;
  bool stopped_ = false;
};

}  // namespace

Refinement refine(const Problem& problem, const SafetySettings& safety,
                  const SolverSettings& settings, Supervisor& supervisor,
                  const Refinement* earlier) {
  // The blueprint's entries are also weights that give it, so one table serves as both.
  Table table = problem.blueprint.table(problem.subgame);
  if (problem.reach == 0)
    return {.table = std::move(table), .converged = true, .method = "blueprint"};

  BuiltCircuit built = build_circuit(problem, table, problem.scale());
  const Stopwatch watch;
  const Goal goal{safety.tolerance, settings.tolerance, settings.objective, !problem.whole_game,
                  built.blueprint_welfare};
  const auto [circuit, unfolding] = reduce(std::move(built.circuit), table, goal);
  Search search(circuit, goal, settings, supervisor, watch);
  if (earlier != nullptr) search.build_on(*earlier, unfolding, problem.unit());
  search.run(table, problem.unit());

  Refinement refinement = search.outcome(problem.unit());
  const Incumbent& best = search.incumbent();
  if (best.source() == Incumbent::Source::kSolver) {
    for (const auto i : indices(best.weights().size()))
      table[circuit.entries[i]] = best.weights()[i];
    unfolding.apply(table);
    expand_weights(problem.subgame, table);
  } else if (earlier != nullptr && best.source() == Incumbent::Source::kEarlier) {
    std::copy_n(earlier->table.begin(), problem.subgame.layout.own_entries(), table.begin());
    refinement.method = earlier->method;
  }
  const double part = best.source() == Incumbent::Source::kBlueprint ? 0 : best.part();
  if (part < 1) {
    const Table blueprint = problem.blueprint.table(problem.subgame);
    for (const Entry entry : indices(problem.subgame.layout.own_entries())) {
      table[entry] = part * table[entry] + (1 - part) * blueprint[entry];
    }
  }
  refinement.table = std::move(table);
  return refinement;
}

}  // namespace efce
