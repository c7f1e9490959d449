// Replays a finished run's subgame times through the real scheduling policy, on simulated clusters.
#include <algorithm>

#include <fmt/format.h>

#include "bench/subject.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/store/folder.hpp"

namespace efce::bench {
namespace {

constexpr int kCoresOfRank = 16;
constexpr std::int64_t kMemoryOfRank = 64'000'000'000;
/// The part of a subgame's time that more threads do not shorten, by Amdahl's law, if two threads
/// are 1.2 times as fast as one.
constexpr double kSerialPart = 2.0 / 3;

struct Running {
  Dispatcher::Assignment assignment;
  double seconds_left = 0;
  double speed = 1;
};

void share_out_threads(std::vector<Running>& tasks, std::span<const Cost> costs) {
  std::vector<std::int64_t> works(tasks.size());
  for (const auto i : indices(tasks.size())) works[i] = costs[tasks[i].assignment.task].work;
  const std::vector<int> threads = share_threads(kCoresOfRank, works);
  for (const auto i : indices(tasks.size()))
    tasks[i].speed = 1 / (kSerialPart + (1 - kSerialPart) / threads[i]);
}

double simulate(std::span<const Cost> costs, std::span<const double> seconds, int cores,
                bool sharing) {
  const std::vector<Capacity> capacities(cores / kCoresOfRank, {kCoresOfRank, kMemoryOfRank});
  Dispatcher dispatcher(costs, capacities);
  std::vector<std::vector<Running>> ranks(capacities.size());
  double clock = 0;
  while (!dispatcher.is_done()) {
    while (const auto next = dispatcher.next())
      ranks[next->rank].push_back({*next, seconds[next->task]});
    double step = kInfinity;
    for (auto& tasks : ranks) {
      if (sharing) share_out_threads(tasks, costs);
      for (const Running& task : tasks) step = std::min(step, task.seconds_left / task.speed);
    }
    clock += step;
    for (auto& tasks : ranks) {
      for (Running& task : tasks) {
        task.seconds_left -= step * task.speed;
        if (task.seconds_left < 1e-9) dispatcher.finish(task.assignment);
      }
      std::erase_if(tasks, [](const Running& task) { return task.seconds_left < 1e-9; });
    }
  }
  return clock;
}

void replay(const RunFolder& folder) {
  Cluster alone;
  Observer silent;
  const auto prepared = open_prepared(Context(alone, silent, {}), folder.load());
  std::vector<Cost> costs;
  for (const auto batch : prepared->outline.shards())
    costs.push_back(refining_cost(*prepared, batch));
  std::vector<double> seconds(costs.size());
  for (const SubgameRecord& record : folder.result().subgames()) {
    seconds[prepared->outline.subgames[record.subgame].shard] += record.seconds;
  }
  const double total = std::accumulate(seconds.begin(), seconds.end(), 0.0);
  fmt::print(
      "Simulated: {} shards that took {:.0f} s in all and {:.2f} s at most, on ranks of {} "
      "cores.\n\n"
      "| Cores | Speed-up, a thread to a subgame | Speed-up, idle threads helping |\n| --- | --- | "
      "--- |\n",
      costs.size(), total, seconds.empty() ? 0 : std::ranges::max(seconds), kCoresOfRank);
  for (int cores = kCoresOfRank; cores <= 4096; cores *= 2) {
    fmt::print("| {} | {:.0f} | {:.0f} |\n", cores, total / simulate(costs, seconds, cores, false),
               total / simulate(costs, seconds, cores, true));
  }
}

}  // namespace
}  // namespace efce::bench

int main(int argc, char** argv) {
  return efce::bench::guarded([&] {
    if (argc != 2) throw efce::InputError("usage: schedule RUN_FOLDER");
    efce::bench::replay(efce::RunFolder(argv[1]));
  });
}
