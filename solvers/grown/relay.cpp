#include "solvers/grown/relay.hpp"

namespace efce::grown {

Relay::Relay(const SearchOrder& whole) : whole_(whole) {
  std::optional<Bytes> bytes = whole.callbacks.saved();
  if (!bytes) return;
  Archive archive(std::move(*bytes));
  archive(finished_, saved_.emplace());
}

Refinement Relay::run(double share, const std::function<Refinement(const SearchOrder&)>& search) {
  if (started_ == finished_.size()) {
    SearchOrder order{whole_.problem, whole_.safety_tolerance, whole_.settings, *this,
                      whole_.earlier};
    SolverSettings& limits = order.settings;
    const std::int64_t left = limits.max_iterations - iterations_;
    // A share of 1 is exact even for a count that a double cannot hold.
    limits.max_iterations =
        share < 1 ? static_cast<std::int64_t>(share * static_cast<double>(left)) : left;
    if (limits.max_seconds) *limits.max_seconds = share * (*limits.max_seconds - seconds_);
    const double seconds_left = whole_.callbacks.seconds_left();
    held_back_ = seconds_left < kInfinity ? (1 - share) * seconds_left : 0;
    if (stopped_ || (started_ > 0 && limits.max_iterations <= 0)) limits.max_iterations = 1;

    Refinement result = search(order);
    result.iterations += iterations_;
    result.solver_seconds += seconds_;
    for (TracePoint& point : result.trace) point.iteration += iterations_;
    if (stopped_) {
      result.stopped = true;
      result.termination = Termination::kTimeLimit;
    }
    finished_.push_back(std::move(result));
  }
  const Refinement& result = finished_[started_++];
  iterations_ = result.iterations;
  seconds_ = result.solver_seconds;
  stopped_ = result.stopped;
  return result;
}

bool Relay::can_go_on() const {
  return !stopped_ && iterations_ < whole_.settings.max_iterations &&
         seconds_ < whole_.settings.max_seconds.value_or(kInfinity) &&
         whole_.callbacks.seconds_left() > 0;
}

void Relay::save(const Bytes& state) {
  Bytes last = state;
  Archive archive;
  archive(finished_, last);
  whole_.callbacks.save(archive.take());
}

void Relay::report(SolverProgress progress) {
  progress.iterations += iterations_;
  if (progress.growth) {
    progress.growth->welfare += whole_.problem.welfare_offset();
    progress.growth->upper_bound += whole_.problem.welfare_offset();
  }
  whole_.callbacks.report(progress);
}

}  // namespace efce::grown
