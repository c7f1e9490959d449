// Who worked when, on a clock that stops during the long pauses of a resumed run.
#include "io/report/sections/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace efce::html {
namespace {

/// The time during which anyone worked.
double busy_time(std::span<const Schedule::Task> tasks) {
  double busy = 0;
  double covered = 0;
  for (const Schedule::Task& task : tasks) {
    busy += std::max(0.0, task.end - std::max(covered, task.begin));
    covered = std::max(covered, task.end);
  }
  return busy;
}

void cut_pauses(Schedule& schedule) {
  // A shorter stall belongs to the run, and is worth seeing at its true length.
  const double least_pause = std::clamp(0.1 * busy_time(schedule.tasks), 1.0, 600.0);
  double cut = 0;
  for (Schedule::Task& task : schedule.tasks) {
    const double idle = task.begin - cut - schedule.length;
    if (idle > least_pause) {
      schedule.pauses.push_back({schedule.length, idle});
      cut += idle;
    }
    task.begin -= cut;
    task.end -= cut;
    schedule.length = std::max(schedule.length, task.end);
  }
}

}  // namespace

Schedule schedule_of(std::span<const SubgameRecord> records) {
  Schedule schedule;
  std::map<std::pair<int, int>, std::size_t> workers;
  for (const SubgameRecord& record : records) {
    if (record.started > 0 && record.seconds >= 0 &&
        std::isfinite(record.started + record.seconds)) {
      schedule.tasks.push_back({.record = &record, .begin = record.started});
      workers.try_emplace({record.rank, record.thread});
    }
  }
  if (schedule.tasks.empty()) return schedule;

  for (auto& [worker, index] : workers) {
    index = schedule.workers.size();
    schedule.workers.push_back(worker);
  }
  std::stable_sort(schedule.tasks.begin(), schedule.tasks.end(),
                   [](const auto& a, const auto& b) { return a.begin < b.begin; });
  const double origin = schedule.tasks.front().begin;
  for (Schedule::Task& task : schedule.tasks) {
    task.worker = workers.at({task.record->rank, task.record->thread});
    task.begin -= origin;
    task.end = task.begin + task.record->seconds;
  }
  cut_pauses(schedule);
  return schedule;
}

}  // namespace efce::html
