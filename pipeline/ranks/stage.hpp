// Shares a list of tasks among all ranks and threads.
#pragma once

#include <functional>
#include <set>
#include <string_view>
#include <vector>

#include "base/index.hpp"
#include "pipeline/ranks/stopping.hpp"

namespace efce {

/// What a running task may ask.
class Worker {
 public:
  virtual ~Worker() = default;
  /// Which of its rank's threads it is on.
  [[nodiscard]] virtual int thread() const = 0;
  /// How many it may use just now.
  [[nodiscard]] virtual int threads() const = 0;
  [[nodiscard]] virtual bool should_stop() const = 0;

  /// For the coordinator to show.
  virtual void report(const SolverProgress& /*progress*/) const {}
  void throw_if_stopped() const {
    if (should_stop()) throw IncompleteError("stopped");
  }
};

struct Stage {
  std::string_view name;
  /// By task. The same on every rank.
  std::vector<Cost> costs;
  /// Runs on any thread of any rank. It throws `IncompleteError` if it gives up on being stopped,
  /// as its stop points do.
  std::function<Bytes(std::size_t task, const Worker&)> work;
  /// Runs on the coordinator with each task's result, in an order that depends on the costs alone,
  /// so that sums come out the same however the work was shared. A stage that is stopped collects
  /// what it has in any order.
  std::function<void(std::size_t task, Bytes result)> collect;
  /// What each rank holds besides its tasks.
  std::int64_t resident_memory = 0;
  /// Whether the other tasks go on after one fails. Several failures in a row still end the stage.
  bool outlives_failures = false;
  /// If set, it runs on the coordinator several times a second.
  std::function<void(const std::set<std::size_t>& running)> watch;
};

/// Every rank calls it, and the coordinator computes too. A task's failure is thrown on every rank.
void run_stage(const Context& context, const Stage& stage);

/// Splits many items into runs, few enough that handing them out costs nothing.
std::vector<Range<std::uint32_t>> make_chunks(std::size_t items);

}  // namespace efce
