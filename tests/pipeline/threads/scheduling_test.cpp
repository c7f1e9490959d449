// How work is packed into shards and parts, handed to ranks and threads, and limited by the
// machine.
#include <algorithm>
#include <random>

#include <boost/test/unit_test.hpp>

#include "pipeline/job/packing.hpp"
#include "pipeline/threads/dispatcher.hpp"
#include "pipeline/threads/machine.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {
namespace {

/// The rank and the task of each assignment that can start now.
std::vector<int> start_all(Dispatcher& dispatcher) {
  std::vector<int> started;
  while (const auto next = dispatcher.next()) {
    started.insert(started.end(), {next->rank, static_cast<int>(next->task)});
  }
  return started;
}

/// Mostly small subgames, and every thousandth a large one.
Outline make_outline(int subgames) {
  Outline outline;
  for (int i = 0; i < subgames; ++i) {
    outline.subgames.push_back({.entries = i % 1000 == 500 ? 2'000'000 : 50 + i * 37 % 5000});
  }
  assign_shards(outline.subgames);
  return outline;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(scheduling_test)

BOOST_AUTO_TEST_CASE(large_tasks_go_first_and_are_spread_over_the_ranks) {
  const std::vector<Cost> costs{{1}, {9}, {5}, {9}, {7}};
  const std::vector<Capacity> ranks{{2, 100}, {2, 100}};
  Dispatcher dispatcher(costs, ranks);
  BOOST_TEST(start_all(dispatcher) == (std::vector{0, 1, 1, 3, 0, 4, 1, 2}));
  dispatcher.finish({1, 3});
  BOOST_TEST(start_all(dispatcher) == (std::vector{1, 0}));
}

BOOST_AUTO_TEST_CASE(cancelling_leaves_only_the_running_tasks) {
  const std::vector<Cost> costs(3);
  const std::vector<Capacity> ranks(1);
  Dispatcher dispatcher(costs, ranks);
  BOOST_TEST(start_all(dispatcher) == (std::vector{0, 0}));
  dispatcher.cancel();
  BOOST_TEST(!dispatcher.is_done());
  dispatcher.finish({0, 0});
  BOOST_TEST((dispatcher.is_done() && !dispatcher.next()));
}

BOOST_AUTO_TEST_CASE(each_task_runs_once_within_threads_and_memory_or_else_alone) {
  for (int seed = 0; seed < 300; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    std::mt19937 random(seed);
    const auto up_to = [&](int most) { return 1 + static_cast<int>(random() % most); };
    std::vector<Cost> costs(up_to(30));
    std::vector<Capacity> ranks(up_to(4));
    for (Cost& cost : costs) cost = {up_to(100), up_to(100)};
    for (Capacity& rank : ranks) rank = {up_to(4), up_to(150)};
    const auto most_memory = std::ranges::max(ranks, {}, &Capacity::memory).memory;

    std::vector<Capacity> used(ranks.size(), {0, 0});
    std::vector<Dispatcher::Assignment> running;
    std::vector<int> runs(costs.size());
    for (Dispatcher dispatcher(costs, ranks); !dispatcher.is_done();) {
      while (const auto next = dispatcher.next()) {
        const auto [rank, task] = running.emplace_back(*next);
        ++runs[task];
        BOOST_REQUIRE(++used[rank].threads <= ranks[rank].threads);
        used[rank].memory += costs[task].memory;
        const bool is_alone = used[rank].threads == 1 && costs[task].memory > most_memory;
        BOOST_REQUIRE(used[rank].memory <= ranks[rank].memory || is_alone);
      }
      BOOST_REQUIRE(!running.empty());
      std::swap(running[random() % running.size()], running.back());
      dispatcher.finish(running.back());
      --used[running.back().rank].threads;
      used[running.back().rank].memory -= costs[running.back().task].memory;
      running.pop_back();
    }
    BOOST_TEST(runs == std::vector(costs.size(), 1));
  }
}

BOOST_AUTO_TEST_CASE(spare_threads_help_in_proportion_to_work) {
  using Works = std::vector<std::int64_t>;
  BOOST_TEST(share_threads(8, Works{300, 100}) == (std::vector{6, 2}));
  BOOST_TEST(share_threads(4, Works{1, 1000, 1}) == (std::vector{1, 2, 1}));
  BOOST_TEST(share_threads(1, Works{5, 5}) == (std::vector{1, 1}));
  BOOST_TEST(share_threads(4, Works{}).empty());
}

BOOST_AUTO_TEST_CASE(few_subgames_have_a_shard_each_and_many_share_few) {
  BOOST_TEST(make_outline(0).shards().empty());
  BOOST_TEST(make_outline(480).shards().size() == 480);
  for (const int count : {481, 5000, 100'000}) {
    const Outline outline = make_outline(count);
    const auto shards = outline.shards();
    BOOST_TEST((shards.size() > 100 && shards.size() < 1000), shards.size() << " shards");
    BOOST_TEST(shards.back().last == outline.subgames.size());
    for (const auto shard : indices(shards.size())) {
      for (const auto subgame : shards[shard]) {
        BOOST_REQUIRE(outline.subgames[subgame].shard == shard);
        BOOST_REQUIRE(outline.subgames[subgame].entries < 1'000'000 || shards[shard].size() == 1);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(parts_share_all_shards_evenly) {
  const Outline outline = make_outline(400);
  for (const std::size_t parts : {1, 3, 16, 500}) {
    std::vector<int> takers(400);
    std::vector<std::int64_t> loads(parts);
    for (const auto part : indices(parts)) {
      for (const std::size_t shard : shards_of_part(outline, part, parts)) {
        ++takers[shard];
        loads[part] += outline.subgames[shard].entries;
      }
    }
    BOOST_TEST(takers == std::vector(400, 1));
    BOOST_TEST(std::ranges::max(loads) - std::ranges::min(loads) <= 5050);
  }
}

BOOST_AUTO_TEST_CASE(the_tightest_control_group_of_version_2_counts) {
  const TempFolder root;
  root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n");
  BOOST_TEST(available_memory(root.path()) == 8000 * 1024);
  root.write("proc/self/cgroup", "0::/job/step\n");
  root.write("sys/fs/cgroup/job/step/memory.max", "max\n");
  root.write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  BOOST_TEST(
      (!read_group_limits(root.path()).memory && !read_group_limits(root.path()).processors));
  root.write("sys/fs/cgroup/memory.max", "7000000\n");
  root.write("sys/fs/cgroup/job/memory.max", "5000000\n");
  root.write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  BOOST_TEST(available_memory(root.path()) == 5'000'000);
  BOOST_TEST(read_group_limits(root.path()).processors.value_or(0) == 2.5);
}

BOOST_AUTO_TEST_CASE(control_groups_of_version_1_count_too) {
  const TempFolder root;
  root.write("proc/self/cgroup", "4:memory:/slurm/job\n2:cpu,cpuacct:/slurm\n1:name=systemd:/\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  root.write("sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes", "4096\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_quota_us", "50000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_period_us", "100000\n");
  BOOST_TEST(read_group_limits(root.path()).memory.value_or(0) == 4096);
  BOOST_TEST(read_group_limits(root.path()).processors.value_or(0) == 0.5);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
