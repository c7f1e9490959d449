#include "pipeline/threads/worker_pool.hpp"

#include <algorithm>

#include "pipeline/threads/machine.hpp"
#include "solvers/parallel/affinity.hpp"

namespace efce {
namespace {

/// The holes that a task leaves in the heap add a sixth to the next one's peak. They are given back
/// only after a task this long, as taking the pages again would slow a run of short ones.
constexpr double kLongTaskSeconds = 0.5;

}  // namespace

class WorkerPool::PoolWorker final : public Worker {
 public:
  PoolWorker(WorkerPool& pool, int thread, std::size_t task)
      : pool_(pool), thread_(thread), task_(task) {}
  [[nodiscard]] int thread() const override { return thread_; }
  [[nodiscard]] int threads() const override { return pool_.threads_for(task_); }
  [[nodiscard]] bool should_stop() const override {
    return pool_.stopping_ || pool_.should_stop_();
  }

  void report(const SolverProgress& progress) const override {
    if (since_start_.seconds() < 1) return;
    const std::lock_guard guard(pool_.mutex_);
    pool_.reports_[task_] = progress;
  }

 private:
  Stopwatch since_start_;
  WorkerPool& pool_;
  int thread_;
  std::size_t task_;
};

WorkerPool::~WorkerPool() {
  stop();
  {
    const std::lock_guard guard(mutex_);
    dismissed_ = true;
  }
  has_task_.notify_all();
}

void WorkerPool::start(std::size_t task) {
  const std::lock_guard guard(mutex_);
  waiting_.push_back(task);
  in_hand_.push_back(task);
  if (threads_.size() < in_hand_.size()) {
    processors_.push_back(-1);
    threads_.emplace_back([this, thread = static_cast<int>(threads_.size())] { serve(thread); });
  }
  has_task_.notify_one();
}

std::optional<TaskOutcome> WorkerPool::wait(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  if (!has_outcome_.wait_for(lock, patience, [&] { return !outcomes_.empty(); })) return {};
  TaskOutcome outcome = std::move(outcomes_.front());
  outcomes_.pop_front();
  return outcome;
}

std::map<std::size_t, SolverProgress> WorkerPool::reports() {
  const std::lock_guard guard(mutex_);
  return reports_;
}

void WorkerPool::serve(int thread) {
  unbind();
  std::unique_lock lock(mutex_);
  for (;;) {
    has_task_.wait(lock, [&] { return dismissed_ || !waiting_.empty(); });
    if (dismissed_) return;
    TaskOutcome outcome{waiting_.front()};
    waiting_.pop_front();
    processors_[thread] = move_to_free_processor(processors_);
    lock.unlock();
    const PoolWorker worker(*this, thread, outcome.task);
    const Stopwatch watch;
    outcome.failure = Failure::of([&] {
      const StopScope scope(interrupt_when([&] { return worker.should_stop(); }));
      outcome.result = work_(outcome.task, worker);
    });
    if (watch.seconds() > kLongTaskSeconds) return_free_memory();
    lock.lock();
    std::erase(in_hand_, outcome.task);
    reports_.erase(outcome.task);
    processors_[thread] = -1;
    since_last_outcome_ = {};
    outcomes_.push_back(std::move(outcome));
    has_outcome_.notify_one();
  }
}

int WorkerPool::threads_for(std::size_t task) {
  // A thread that has only just finished is probably about to get a task of its own.
  constexpr double kIdleSeconds = 0.02;
  const std::lock_guard guard(mutex_);
  if (since_last_outcome_.seconds() < kIdleSeconds) return 1;
  std::vector<std::int64_t> works;
  works.reserve(in_hand_.size());
  for (const std::size_t held : in_hand_) works.push_back(costs_[held].work);
  return share_threads(thread_count_, works)[std::ranges::find(in_hand_, task) - in_hand_.begin()];
}

}  // namespace efce
