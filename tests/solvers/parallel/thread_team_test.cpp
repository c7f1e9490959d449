// These tests are of the threads that share the loops of one subgame.
#include "solvers/parallel/thread_team.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <thread>
#include <vector>

#include <boost/test/unit_test.hpp>

namespace efce::test {

BOOST_AUTO_TEST_SUITE(thread_team_test)

BOOST_AUTO_TEST_CASE(each_thing_of_each_loop_is_done_once) {
  constexpr int kLoops = 40;
  for (const int threads : {1, 2, 3, 5}) {
    // Loop n has the first n things.
    std::vector<std::atomic<int>> visits(kLoops);
    ThreadTeam::run(threads, [&](ThreadTeam& team) {
      for (int count = 0; count <= kLoops; ++count)
        team.for_each(count, [&](std::size_t thing) { ++visits[thing]; });
    });
    for (int thing = 0; thing < kLoops; ++thing) BOOST_TEST(visits[thing].load() == kLoops - thing);
  }
}

BOOST_AUTO_TEST_CASE(a_member_that_is_held_up_has_its_share_done_for_it) {
  constexpr std::ptrdiff_t kThings = 10;
  std::vector<std::size_t> members(kThings);
  std::atomic<std::ptrdiff_t> done = 0;
  ThreadTeam::run(2, [&](ThreadTeam& team) {
    while (team.member() == 1 && done < kThings) std::this_thread::yield();
    team.for_each(kThings, [&](std::size_t thing) {
      members[thing] = team.member();
      ++done;
    });
  });
  BOOST_TEST(std::ranges::count(members, 0U) == kThings);
}

// The next two tests share plain numbers, so ThreadSanitizer reports any ordering that is missing.
BOOST_AUTO_TEST_CASE(each_loop_sees_all_that_the_one_before_it_wrote) {
  constexpr std::size_t kThings = 64;
  constexpr std::size_t kLoops = 200;
  for (const int threads : {2, 3, 5}) {
    std::vector<std::vector<std::size_t>> rows(2, std::vector<std::size_t>(kThings));
    ThreadTeam::run(threads, [&](ThreadTeam& team) {
      for (const auto loop : indices(kLoops)) {
        team.for_each(kThings, [&](std::size_t thing) {
          rows[1 - loop % 2][thing] = rows[loop % 2][kThings - 1 - thing] + 1;
        });
      }
    });
    BOOST_TEST(rows[kLoops % 2] == std::vector(kThings, kLoops));
  }
}

BOOST_AUTO_TEST_CASE(threads_see_what_their_caller_wrote_and_it_sees_what_they_wrote) {
  constexpr int kThreads = 3;
  std::vector<int> numbers(kThreads);
  for (int round = 0; round < 5; ++round) {
    std::iota(numbers.begin(), numbers.end(), round);
    std::atomic<int> started = 0;
    for_each_on_threads(kThreads, numbers.size(), [&](std::size_t item) {
      // Each thread is held until all have an item. A relaxed count orders nothing.
      started.fetch_add(1, std::memory_order_relaxed);
      while (started.load(std::memory_order_relaxed) < kThreads) std::this_thread::yield();
      numbers[item] *= 2;
    });
    BOOST_TEST(numbers == (std::vector{2 * round, 2 * round + 2, 2 * round + 4}));
  }
}

BOOST_AUTO_TEST_CASE(what_any_thread_throws_reaches_the_caller) {
  const auto fail = [](std::size_t /*item*/) { throw std::range_error("an item failed"); };
  BOOST_CHECK_THROW(for_each_on_threads(3, 100, fail), std::range_error);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
