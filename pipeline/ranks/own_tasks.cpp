#include "pipeline/ranks/own_tasks.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <thread>

#include "solvers/parallel/thread_team.hpp"

namespace efce {

void run_own_tasks(const Context& context, std::string_view name, int threads, std::size_t tasks,
                   const std::function<void(std::size_t)>& work) {
  Cluster& cluster = context.cluster();
  const std::vector<std::size_t> counts = cluster.gather(tasks);
  const auto total = static_cast<std::int64_t>(std::reduce(counts.begin(), counts.end()));
  const auto report = [&](double fraction) {
    context.progress(
        {name, static_cast<std::int64_t>(fraction * static_cast<double>(total)), total, fraction});
  };
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<std::size_t> done = 0;
  Stopwatch since_report;
  const auto report_if_due = [&] {
    if (std::this_thread::get_id() != caller || since_report.seconds() < 0.1) return;
    since_report = {};
    report(static_cast<double>(done) / static_cast<double>(tasks));
  };
  report(0);
  cluster.together([&] {
    for_each_on_threads(threads, tasks, [&](std::size_t task) {
      // A rank's first task always starts, so that a job that is stopped again and again gets on.
      if (task > 0 && context.should_stop()) return;
      try {
        const StopScope scope(interrupt_when([&] {
          report_if_due();
          return context.should_stop();
        }));
        work(task);
        ++done;
      } catch (const Interrupted&) {
        // The count of tasks that are done tells of the interruption.
      }
      report_if_due();
    });
  });
  require_finished(context, name, done == tasks);
  report(1);
}

}  // namespace efce
