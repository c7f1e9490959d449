// Threads that share the loops of one subgame.
#include "solvers/parallel/thread_team.hpp"

#include <algorithm>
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

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
