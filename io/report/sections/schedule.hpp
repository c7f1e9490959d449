// Who worked when, on a clock that stops during the long pauses of a resumed run.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "model/outcome.hpp"

namespace efce::html {

struct Schedule {
  struct Task {
    const SubgameRecord* record = nullptr;
    /// An index into `workers`.
    std::size_t worker = 0;
    double begin = 0;
    double end = 0;
  };
  struct Pause {
    double at = 0;
    double seconds = 0;
  };

  /// Each worker's rank and thread, in order.
  std::vector<std::pair<int, int>> workers;
  /// The tasks, in the order in which they begin. Times are in seconds from the first.
  std::vector<Task> tasks;
  std::vector<Pause> pauses;
  double length = 0;
};

/// Leaves out the records that have no time. The result points into `records`.
Schedule schedule_of(std::span<const SubgameRecord> records);

}  // namespace efce::html
