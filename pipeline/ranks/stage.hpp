// Shares a list of tasks among all ranks and threads.
#pragma once

#include <functional>
#include <set>
#include <string_view>
#include <vector>

#include "base/index.hpp"
#include "pipeline/ranks/stopping.hpp"
#include "pipeline/threads/worker.hpp"

namespace efce {

struct Stage {
  std::string_view name;
  /// The cost of each task, which must be the same on every rank.
  std::vector<Cost> costs;
  /// Does one task, on any thread of any rank.
  TaskWork work;
  /// Runs on the coordinator with each task's result, in an order that depends on the costs alone,
  /// so that sums come out the same however the work was shared. A stage that is stopped collects
  /// what it has in any order.
  std::function<void(std::size_t task, Bytes result)> collect;
  /// What each rank holds besides its tasks.
  std::int64_t resident_memory = 0;
  /// Whether the other tasks go on after one fails. Several failures in a row still end the stage.
  bool outlives_failures = false;
  /// If set, this runs on the coordinator several times a second.
  std::function<void(const std::set<std::size_t>& running)> watch;
};

/// Runs the stage's tasks. Every rank calls it, and the coordinator computes too. A task's failure
/// is thrown on every rank.
void run_stage(const Context& context, const Stage& stage);

/// Splits many items into runs, few enough that handing them out costs nothing.
std::vector<Range<std::uint32_t>> make_chunks(std::size_t items);

}  // namespace efce
