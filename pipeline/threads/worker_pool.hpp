// The threads of one rank, and the tasks that they have been given.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "base/stopwatch.hpp"
#include "pipeline/threads/dispatcher.hpp"
#include "pipeline/threads/worker.hpp"

namespace efce {

struct TaskOutcome {
  std::size_t task = 0;
  Failure failure;
  Bytes result;

  void transfer(Archive& archive) { archive(task, failure, result); }
};

class WorkerPool {
 public:
  /// `costs` has the cost of each task. Any of the pool's threads may call `work` and
  /// `should_stop`.
  WorkerPool(int threads, std::span<const Cost> costs, TaskWork work,
             std::function<bool()> should_stop)
      : thread_count_(threads),
        costs_(costs),
        work_(std::move(work)),
        should_stop_(std::move(should_stop)) {}
  /// Tells the running tasks to stop, and waits for them.
  ~WorkerPool();
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;

  /// The caller must know that a thread is free for the task.
  void start(std::size_t task);
  void stop() { stopping_ = true; }
  /// Waits for a task to end, for no longer than `patience`.
  std::optional<TaskOutcome> wait(std::chrono::microseconds patience);
  /// The latest that each running task has reported, of those that have run for a second.
  std::map<std::size_t, SolverProgress> reports();

 private:
  class PoolWorker;
  void serve(int thread);
  int threads_for(std::size_t task);

  int thread_count_;
  std::span<const Cost> costs_;
  TaskWork work_;
  std::function<bool()> should_stop_;
  std::atomic<bool> stopping_ = false;

  std::mutex mutex_;
  std::condition_variable has_task_;
  std::condition_variable has_outcome_;
  std::deque<std::size_t> waiting_;
  std::vector<std::size_t> in_hand_;
  /// The processor on which each thread began its present task, or -1.
  std::vector<int> processors_;
  std::map<std::size_t, SolverProgress> reports_;
  std::deque<TaskOutcome> outcomes_;
  Stopwatch since_last_outcome_;
  bool dismissed_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace efce
