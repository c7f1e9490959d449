// Where the tasks of a joint run go.
#include "pipeline/ranks/placement.hpp"

#include <boost/test/unit_test.hpp>

namespace efce::test {

BOOST_AUTO_TEST_SUITE(placement_test)

BOOST_AUTO_TEST_CASE(the_coordinator_has_the_first_task_and_work_follows_the_threads) {
  std::vector<Cost> costs(31, {.work = 10});
  costs[0].work = 100;
  const std::vector<Capacity> ranks{{1, 0}, {1, 0}, {2, 0}};
  const Placement placement = place_tasks(costs, ranks);
  BOOST_TEST(placement.ranks[0] == 0);
  BOOST_TEST(placement.loads[0].work == 100);
  BOOST_TEST(placement.loads[1].work == 100);
  BOOST_TEST(placement.loads[2].work == 200);
}

BOOST_AUTO_TEST_CASE(memory_comes_before_balance_and_what_fits_nowhere_goes_where_most_is_left) {
  const std::vector<Capacity> ranks{{1, 25}, {1, 100}};
  std::vector<Cost> costs(10, {.work = 1, .memory = 10});
  BOOST_TEST(place_tasks(costs, ranks).loads[0].memory == 20);
  costs.resize(13, costs.front());
  const Placement crowded = place_tasks(costs, ranks);
  BOOST_TEST(crowded.loads[0].memory == 30);
  BOOST_TEST(crowded.loads[1].memory == 100);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
