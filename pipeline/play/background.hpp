// Resolves subgames on a thread of its own, so that play need not wait for a solver.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "base/stopwatch.hpp"
#include "pipeline/play/plan.hpp"

namespace efce {

struct Deadline {
  Stopwatch since_asked;
  double seconds = kInfinity;

  [[nodiscard]] double seconds_left() const { return seconds - since_asked.seconds(); }
};

/// It works on one subgame at a time: first on the one that play waits for, and otherwise on those
/// that are queued. One thread makes all calls.
class Background {
 public:
  /// Gives a subgame with its table, or throws `Interrupted` once `is_unwanted` is set.
  using Resolve = std::function<Plan::Held(std::size_t subgame, const Deadline&,
                                           const std::atomic<bool>& is_unwanted)>;

  explicit Background(Resolve resolve)
      : resolve_(std::move(resolve)), thread_([this] { work(); }) {}
  ~Background();
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;

  /// Breaks off any other work, and begins on this subgame.
  void ask_for(std::size_t subgame, const Deadline& deadline);
  /// The subgame that was last asked for, or null if it is not ready within this time.
  Plan::Held await(double seconds);
  /// Has the subgame resolved without a deadline, when play waits for no other.
  void queue(std::size_t subgame);
  /// Hands over the queued subgames that are done.
  std::vector<Plan::Held> take_finished();

 private:
  struct Task {
    std::size_t subgame = 0;
    Deadline deadline;
  };

  void work();
  void deliver(const Task& task, Plan::Held resolved);
  /// A solver's error is thrown from the next `await` or `take_finished`.
  void throw_failure();

  Resolve resolve_;
  std::atomic<bool> is_unwanted_ = false;

  /// The mutex guards all members below it.
  std::mutex mutex_;
  std::condition_variable has_changed_;
  /// What play has asked for, until the thread takes it up.
  std::optional<Task> asked_;
  Plan::Held answer_;
  std::deque<std::size_t> queue_;
  std::vector<Plan::Held> finished_;
  std::exception_ptr failure_;
  bool is_closing_ = false;

  std::thread thread_;
};

}  // namespace efce
