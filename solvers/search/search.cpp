#include "solvers/search/search.hpp"

#include <algorithm>
#include <cassert>

#include "base/stop_point.hpp"
#include "model/plan/blueprint.hpp"
#include "solvers/pdhg/pdhg.hpp"

namespace efce {
namespace {

/// Overtime, and the last polishing, may each take half of the iterations before them, or this many
/// if that is more. Polishing seldom takes over 300.
constexpr std::int64_t kLeastExtraIterations = 1'000;
/// After a time limit, polishing may take half of the time so far, or this long if that is more.
constexpr double kLeastExtraSeconds = 1;
/// Polishing may go on for this long once the callbacks have asked for a stop.
constexpr double kSecondsAfterStop = 3;

std::int64_t extra_iterations(std::int64_t iterations) {
  return std::max(kLeastExtraIterations, iterations / 2);
}

}  // namespace

Search::Search(LayeredCircuit circuit, const TerminationCriteria& criteria,
               std::vector<Attempt> attempts, const SolverSettings& settings, double unit,
               SolveCallbacks& callbacks, Stopwatch since_start)
    : circuit_(std::move(circuit)),
      settings_(settings),
      unit_(unit),
      callbacks_(callbacks),
      watch_(since_start),
      attempts_(std::move(attempts)),
      incumbent_(circuit_, criteria) {}

void Search::build_on(const Score& score, double upper_bound, std::vector<double> shares) {
  incumbent_.offer_earlier(score, upper_bound);
  earlier_shares_ = std::move(shares);
}

void Search::run(std::span<const double> shares) {
  if (auto bytes = callbacks_.saved()) restore(std::move(*bytes), shares);
  if (!solver_ && !incumbent_.converged() && !at_limit()) make_solver(shares);
  // From here on there is progress to lose, so only the callbacks may stop the search.
  const StopScope unstoppable;
  since_ready_ = {};
  iterate(shares);
  if (!wants_exact_solver()) return;
  ++state_.attempt;
  state_.attempt_iterations = state_.end_of_overtime = 0;
  make_solver(shares);
  iterate(shares);
}

/// Polishing fails where prices are so high that the violation has bought much welfare.
bool Search::wants_exact_solver() {
  return state_.iterations > 0 && incumbent_.converged() && !incumbent_.is_exact() && !stopped_ &&
         state_.attempt + 1 < attempts_.size() && attempts_[state_.attempt + 1].solver->is_exact &&
         !at_limit();
}

void Search::iterate(std::span<const double> shares) {
  bool has_advanced = false;
  bool is_spent = false;
  while (!is_done() && !at_limit()) {
    const std::int64_t attempt_limit = attempts_[state_.attempt].iteration_limit;
    if (!solver_) make_solver(shares);
    // The first batch always runs, so that a job that is stopped again and again still gets on.
    if (std::exchange(has_advanced, true)) {
      stopped_ = on_any_rank(callbacks_.should_stop());
      if (stopped_ || on_any_rank(callbacks_.should_save())) save();
      if (stopped_) break;
    }
    const std::int64_t limit = std::min(settings_.max_iterations - state_.iterations,
                                        attempt_limit - state_.attempt_iterations);
    const IterationBatch batch = throttle_.run(callbacks_.threads(), [&](int threads) {
      return solver_->advance(limit, threads, incumbent_);
    });
    assert(batch.iterations >= 1 && batch.iterations <= limit);
    incumbent_.throw_if_infeasible();
    record(batch);
    report(batch);
    if (!batch.exhausted && state_.attempt_iterations < attempt_limit) continue;
    ending_ = batch.ending;
    is_spent = true;
    if (state_.attempt + 1 == attempts_.size() || incumbent_.converged() || at_limit()) break;
    give_up_solver();
    if (incumbent_.converged()) break;
    is_spent = false;
    ++state_.attempt;
    state_.attempt_iterations = 0;
  }
  if (solver_ && !is_spent && !stopped_ &&
      on_any_rank(callbacks_.should_save_at_end(incumbent_.is_final())))
    save();
  if (solver_ && !incumbent_.converged()) solver_->finish(incumbent_);
  incumbent_.throw_if_infeasible();
  // A refinement that is stopped has no answer yet. Its plan is polished when it goes on and ends.
  if (!stopped_ || seeks_equilibrium(incumbent_.criteria().mode)) polish();
  solver_.reset();
}

bool Search::is_done() {
  if (!incumbent_.converged()) return false;
  if (incumbent_.is_exact() || !solver_) return true;
  if (state_.end_of_overtime == 0)
    state_.end_of_overtime = state_.iterations + extra_iterations(state_.iterations);
  if (state_.iterations >= state_.end_of_overtime) return true;
  // Polishing costs a little welfare, for which half of the tolerance is room enough.
  const TerminationCriteria& criteria = incumbent_.criteria();
  return !solver_->seeks_exact_plan() &&
         criteria.is_met(incumbent_.merit(),
                         incumbent_.upper_bound() + criteria.solver_tolerance / 2);
}

void Search::polish() {
  if (state_.iterations == 0 || incumbent_.is_final() || !incumbent_.criteria().polishes) return;
  const double last_second = limit_reached_ == Termination::kTimeLimit
                                 ? seconds() + std::max(kLeastExtraSeconds, seconds() / 2)
                                 : kInfinity;
  std::optional<Stopwatch> since_stop;
  const auto is_over = [&] {
    if (!since_stop && (stopped_ || callbacks_.should_stop())) since_stop.emplace();
    // A plan whose polishing was cut short would not repeat, so that counts as a stop.
    is_hurried_ = callbacks_.seconds_left() <= 0;
    const bool must_stop =
        on_any_rank(since_stop && (is_hurried_ || since_stop->seconds() >= kSecondsAfterStop));
    stopped_ = stopped_ || must_stop;
    return must_stop || on_any_rank(is_hurried_ || seconds() >= last_second);
  };
  const Allowance allowance{extra_iterations(state_.iterations), callbacks_.threads(), is_over};
  if (solver_ && solver_->polish(incumbent_, allowance)) return;
  solver_.reset();
  if (circuit_.whole() != nullptr && incumbent_.source() == Incumbent::Source::kSolver &&
      !incumbent_.is_exact())
    polish_best_plan(*circuit_.whole(), incumbent_, allowance);
}

std::string Search::method() const {
  if (state_.iterations == 0) return "blueprint";
  if (!maximises_welfare(incumbent_.criteria().mode)) return "self-play";
  std::string names;
  for (const Attempt& attempt : std::span(attempts_).first(state_.attempt + 1)) {
    names += names.empty() ? "" : "+";
    names +=
        attempt.solver->recorded_as.empty() ? attempt.solver->name : attempt.solver->recorded_as;
  }
  return names;
}

Termination Search::termination() const {
  if (is_hurried_ && !incumbent_.is_exact()) return Termination::kTimeLimit;
  if (incumbent_.converged()) return Termination::kConverged;
  if (stopped_) return Termination::kTimeLimit;
  return limit_reached_.value_or(ending_);
}

/// Time never prevents the first iteration, without which a whole game has no plan at all.
bool Search::at_limit() {
  if (state_.iterations >= settings_.max_iterations) {
    limit_reached_ = Termination::kIterationLimit;
  } else if (state_.iterations > 0 &&
             (is_time_to_polish() ||
              (settings_.max_seconds && on_any_rank(seconds() >= *settings_.max_seconds)))) {
    limit_reached_ = Termination::kTimeLimit;
  }
  return limit_reached_.has_value();
}

/// Ranks that share a circuit have nobody waiting, so they need not agree on this.
bool Search::is_time_to_polish() {
  // Polishing gets the time of this many iterations, but at most two thirds of all that there is.
  constexpr double kUsualPolishing = 300;
  const double share = std::min(2.0, kUsualPolishing / static_cast<double>(state_.iterations));
  return callbacks_.seconds_left() <= share * since_ready_.seconds();
}

/// The trace keeps its latest point, and earlier ones that are some 10% of iterations apart.
void Search::record(const IterationBatch& batch) {
  state_.iterations += batch.iterations;
  state_.attempt_iterations += batch.iterations;
  std::vector<TracePoint>& trace = state_.trace;
  if (trace.size() > 1 && 10 * trace.back().iteration < 11 * trace[trace.size() - 2].iteration)
    trace.pop_back();
  trace.push_back({.iteration = state_.iterations,
                   .worst_violation = unit_ * batch.score.worst_violation,
                   .violation = unit_ * batch.score.violation,
                   .welfare = unit_ * batch.score.welfare,
                   .upper_bound = unit_ * std::min(incumbent_.upper_bound(), batch.upper_bound)});
}

void Search::report(const IterationBatch& batch) {
  SolverProgress now{.iterations = state_.iterations, .violation = unit_ * batch.score.violation};
  if (maximises_welfare(incumbent_.criteria().mode)) {
    // A solver may not have offered its latest point yet, and that may be the better one.
    const Merit best = std::max(incumbent_.merit(), incumbent_.criteria().merit(batch.score));
    now.gap = state_.trace.back().upper_bound - unit_ * best.welfare;
  }
  if (batch.flows)
    now.growth = {*batch.flows, state_.trace.back().welfare, state_.trace.back().upper_bound};
  callbacks_.report(now);
}

void Search::make_solver(std::span<const double> shares) {
  const SolverType& type = *attempts_[state_.attempt].solver;
  if (circuit_.whole() == nullptr) {
    solver_ = type.make_for_layers(circuit_, incumbent_.criteria());
    return;
  }
  // Without an objective the blueprint is already an answer, so the search starts at random.
  const bool at_random = !maximises_welfare(incumbent_.criteria().mode);
  const Key seed = extend_key(0, settings_.seed);
  const auto start = [&](Entry entry) {
    return at_random ? unit_interval(extend_key(seed, entry)) : shares[entry];
  };
  SolverInput input{
      .circuit = *circuit_.whole(), .start = start, .criteria = incumbent_.criteria()};
  if (!earlier_shares_.empty()) input.earlier = [&](Entry entry) { return earlier_shares_[entry]; };
  solver_ = type.make(input);
}

void Search::give_up_solver() {
  solver_->finish(incumbent_);
  solver_.reset();
}

void Search::save() {
  state_.seconds = seconds();
  watch_ = {};
  callbacks_.save_pieces([&](std::size_t piece) {
    Archive archive;
    incumbent_.transfer_piece(piece, archive);
    solver_->transfer_piece(piece, archive);
    return archive.take();
  });
  Archive archive;
  archive(state_, incumbent_);
  if (solver_->transfer(archive)) callbacks_.save(archive.take());
}

void Search::restore(Bytes bytes, std::span<const double> shares) {
  Archive archive(std::move(bytes));
  archive(state_, incumbent_);
  make_solver(shares);
  callbacks_.restore_pieces([&](std::size_t piece, Bytes state) {
    Archive own(std::move(state));
    incumbent_.transfer_piece(piece, own);
    solver_->transfer_piece(piece, own);
  });
  solver_->transfer(archive);
}

}  // namespace efce
