#include "pipeline/ranks/stage.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "pipeline/threads/worker_pool.hpp"

namespace efce {
namespace {

using namespace std::chrono_literals;

constexpr int kStoppedCode = IncompleteError::kExitCode;
constexpr int kFailuresInARow = 3;

/// What ranks say to each other. Either side may ask the other to stop.
struct StageMessage {
  enum class Kind { kStart, kStop, kReport, kOutcome, kEnd };
  Kind kind = Kind::kEnd;
  /// In a `kEnd` message, the outcome's failure is the stage's.
  TaskOutcome outcome;

  /// In a report, how far the outcome's task has come.
  SolverProgress solver;

  void transfer(Archive& archive) { archive(kind, outcome, solver); }
};

/// How long to wait for the pool before looking for messages. It grows while nothing happens.
class Backoff {
 public:
  explicit Backoff(const Cluster& cluster) : longest_(cluster.size() > 1 ? 2ms : 50ms) {}
  void reset() { next_ = 0us; }
  std::chrono::microseconds next() {
    return std::exchange(next_, std::min(2 * next_ + 50us, longest_));
  }

 private:
  std::chrono::microseconds longest_;
  std::chrono::microseconds next_{};
};

std::vector<Capacity> free_capacities(const Context& context, const Stage& stage) {
  std::vector<Capacity> capacities = context.capacities();
  for (Capacity& capacity : capacities) capacity.memory -= stage.resident_memory;
  return capacities;
}

WorkerPool pool_for(const Context& context, const Stage& stage) {
  return {context.threads(), stage.costs, stage.work, [&context] { return context.should_stop(); }};
}

class Coordinator {
 public:
  Coordinator(const Context& context, const Stage& stage)
      : context_(context),
        cluster_(context.cluster()),
        stage_(stage),
        capacities_(free_capacities(context, stage)),
        dispatcher_(stage.costs, capacities_),
        order_(largest_first(stage.costs)),
        pool_(pool_for(context, stage)),
        progress_{stage.name} {
    for (const Cost& cost : stage.costs) {
      progress_.total += cost.items;
      total_work_ += cost.work;
    }
  }

  Failure run() {
    report();
    for (Backoff backoff(cluster_); !dispatcher_.is_done();) {
      if (context_.should_stop()) stop();
      hand_out();
      if (since_report_.seconds() > 0.1) report();
      if (auto outcome = pool_.wait(backoff.next())) {
        take(0, std::move(*outcome));
        backoff.reset();
      }
      while (auto message = cluster_.receive()) {
        auto received = unpack<StageMessage>(std::move(message->bytes));
        if (received.kind == StageMessage::Kind::kOutcome)
          take(message->from, std::move(received.outcome));
        if (received.kind == StageMessage::Kind::kReport)
          reports_[received.outcome.task] = received.solver;
        // A request to stop may be left over from an earlier stage.
        if (received.kind == StageMessage::Kind::kStop && context_.is_armed()) stop();
        backoff.reset();
      }
    }
    report();
    if (failures_ > 1 && stage_.outlives_failures) {
      failure_.message += fmt::format(" (and {} more failed)", failures_ - 1);
    }
    if (!failure_ && collected_ < order_.size()) {
      failure_ = {ErrorKind::kStopped, ""};
      for (auto& [task, result] : early_) stage_.collect(task, std::move(result));
    }
    tell_all({StageMessage::Kind::kEnd, {.failure = failure_}});
    return failure_;
  }

 private:
  void hand_out() {
    while (const auto next = dispatcher_.next()) {
      if (next->rank == 0) {
        pool_.start(next->task);
      } else {
        cluster_.send(next->rank, pack(StageMessage{StageMessage::Kind::kStart, {next->task}}));
      }
    }
  }

  void take(int rank, TaskOutcome outcome) {
    dispatcher_.finish({rank, outcome.task});
    reports_.erase(outcome.task);
    if (outcome.failure.code == kStoppedCode) return stop();
    if (outcome.failure) return fail(outcome.failure, stage_.outlives_failures);
    failures_in_a_row_ = 0;
    progress_.done += stage_.costs[outcome.task].items;
    done_work_ += stage_.costs[outcome.task].work;
    early_.emplace(outcome.task, std::move(outcome.result));
    while (!failure_ && collected_ < order_.size() && early_.contains(order_[collected_])) {
      auto result = early_.extract(order_[collected_++]);
      const auto failure =
          Failure::of([&] { stage_.collect(result.key(), std::move(result.mapped())); });
      if (failure) fail(failure, false);
    }
  }

  void fail(const Failure& failure, bool may_go_on) {
    if (failures_++ == 0) failure_ = failure;
    if (!may_go_on || ++failures_in_a_row_ == kFailuresInARow) stop();
  }

  void stop() {
    if (std::exchange(stopping_, true)) return;
    dispatcher_.cancel();
    pool_.stop();
    tell_all({StageMessage::Kind::kStop});
  }

  void tell_all(const StageMessage& message) {
    for (int rank = 1; rank < cluster_.size(); ++rank) cluster_.send(rank, pack(message));
  }

  void report() {
    since_report_ = {};
    progress_.fraction = total_work_ == 0 ? 1 : static_cast<double>(done_work_) / total_work_;
    for (const auto& [task, solver] : pool_.reports()) reports_[task] = solver;
    const auto largest = std::ranges::max_element(
        reports_, {}, [&](const auto& entry) { return stage_.costs[entry.first].work; });
    progress_.solver = largest == reports_.end() ? std::nullopt : std::optional(largest->second);
    context_.progress(progress_);
    if (stage_.watch) stage_.watch(dispatcher_.running());
  }

  const Context& context_;
  Cluster& cluster_;
  const Stage& stage_;
  std::vector<Capacity> capacities_;
  Dispatcher dispatcher_;
  std::vector<std::size_t> order_;
  WorkerPool pool_;

  /// Results that wait for an earlier task in `order_`.
  std::map<std::size_t, Bytes> early_;
  std::size_t collected_ = 0;
  bool stopping_ = false;
  Failure failure_;
  int failures_ = 0;
  int failures_in_a_row_ = 0;

  Progress progress_;
  /// The latest report of each running task.
  std::map<std::size_t, SolverProgress> reports_;
  std::int64_t total_work_ = 0;
  std::int64_t done_work_ = 0;
  Stopwatch since_report_;
};

Failure follow(const Context& context, const Stage& stage) {
  Cluster& cluster = context.cluster();
  WorkerPool pool = pool_for(context, stage);
  bool stopping = false;
  Stopwatch since_reports;
  for (Backoff backoff(cluster);;) {
    if (context.should_stop() && !std::exchange(stopping, true)) {
      cluster.send(0, pack(StageMessage{StageMessage::Kind::kStop}));
    }
    if (since_reports.seconds() > 1) {
      since_reports = {};
      for (const auto& [task, solver] : pool.reports())
        cluster.send(0, pack(StageMessage{StageMessage::Kind::kReport, {task}, solver}));
    }
    if (auto outcome = pool.wait(backoff.next())) {
      cluster.send(0, pack(StageMessage{StageMessage::Kind::kOutcome, std::move(*outcome)}));
      backoff.reset();
    }
    while (auto message = cluster.receive()) {
      const auto received = unpack<StageMessage>(std::move(message->bytes));
      if (received.kind == StageMessage::Kind::kEnd) return received.outcome.failure;
      received.kind == StageMessage::Kind::kStop ? pool.stop() : pool.start(received.outcome.task);
    }
  }
}

}  // namespace

void run_stage(const Context& context, const Stage& stage) {
  if (stage.costs.empty()) return;
  const Failure failure = context.cluster().is_coordinator() ? Coordinator(context, stage).run()
                                                             : follow(context, stage);
  if (failure) context.cluster().fail_together();
  if (failure.code == kStoppedCode) throw Stopped(fmt::format("stopped while {}", stage.name));
  failure.raise();
}

std::vector<Range<std::uint32_t>> make_chunks(std::size_t items) {
  const std::size_t count = std::min<std::size_t>(items, 8192);
  std::vector<Range<std::uint32_t>> chunks;
  chunks.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    chunks.push_back({static_cast<std::uint32_t>(items * i / count),
                      static_cast<std::uint32_t>(items * (i + 1) / count)});
  }
  return chunks;
}

}  // namespace efce
