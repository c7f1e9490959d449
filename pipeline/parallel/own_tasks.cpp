#include "pipeline/parallel/own_tasks.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <thread>

#include <fmt/format.h>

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
  report(0);
  cluster.together([&] {
    for_each_on_threads(threads, tasks, [&](std::size_t task) {
      // A rank's first task always runs, so that a job that is stopped again and again gets on.
      if (task > 0 && context.should_stop()) return;
      work(task);
      const auto so_far = static_cast<double>(done++);
      if (std::this_thread::get_id() == caller) report(so_far / static_cast<double>(tasks));
    });
  });
  if (cluster.gather(done.load()) == counts) return report(1);
  cluster.fail_together();
  throw Stopped(fmt::format("stopped while {}", name));
}

}  // namespace efce
