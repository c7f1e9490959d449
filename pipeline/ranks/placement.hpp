// Gives each task a rank in advance, for tasks that all stay in memory and advance in step.
#pragma once

#include <span>
#include <vector>

#include "pipeline/threads/dispatcher.hpp"

namespace efce {

struct Placement {
  /// The rank of each task.
  std::vector<int> ranks;
  /// For each rank, the sum of its tasks' costs.
  std::vector<Cost> loads;
};

/// The first task goes to the coordinator. The others go largest first, each to the rank that would
/// finish it soonest among those with the memory for it, or else to that with the most left.
Placement place_tasks(std::span<const Cost> costs, std::span<const Capacity> ranks);

}  // namespace efce
