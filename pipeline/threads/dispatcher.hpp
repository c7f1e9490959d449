// The scheduling policy: which task goes to which rank, and how many threads it gets there.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

namespace efce {

struct Cost {
  /// A number in proportion to the time that the task is expected to take.
  std::int64_t work = 1;
  std::int64_t memory = 0;
  /// What the task counts for in reports of progress.
  std::int64_t items = 1;
};

/// What one rank can take on at once.
struct Capacity {
  int threads = 1;
  std::int64_t memory = 0;
};

/// The tasks with the most work first. The order does not depend on the ranks.
std::vector<std::size_t> largest_first(std::span<const Cost> costs);

/// Tasks go out on demand, largest first. The rank with the most idle threads is served first,
/// which spreads the large tasks. It gets the largest task that its free memory holds.
class Dispatcher {
 public:
  struct Assignment {
    int rank = 0;
    std::size_t task = 0;
  };

  Dispatcher(std::span<const Cost> costs, std::span<const Capacity> ranks);

  /// The next task to start and its rank, or nothing while no more can start. A task that no rank
  /// could ever hold runs alone on one.
  std::optional<Assignment> next();
  void finish(const Assignment& assignment);
  /// Forgets the tasks that have not started.
  void cancel() { waiting_.clear(); }

  [[nodiscard]] bool is_done() const { return waiting_.empty() && running_.empty(); }
  [[nodiscard]] const std::set<std::size_t>& running() const { return running_; }

 private:
  void change(int rank, int threads, std::int64_t memory);

  std::span<const Cost> costs_;
  std::span<const Capacity> ranks_;
  std::vector<Capacity> free_;
  std::int64_t most_memory_ = INT64_MIN;
  /// Pairs of minus a rank's idle threads and the rank, so that the idlest comes first.
  std::set<std::pair<int, int>> idle_;
  /// The tasks that have not started, by their place in `largest_first`.
  std::map<std::size_t, std::size_t> waiting_;
  std::set<std::size_t> running_;
};

/// Threads without a task of their own help the running ones, in proportion to their work. Returns
/// the threads of each.
std::vector<int> share_threads(int threads, std::span<const std::int64_t> works);

}  // namespace efce
