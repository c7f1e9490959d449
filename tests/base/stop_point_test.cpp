// Stop points call the check of the innermost scope of their own thread.
#include "base/stop_point.hpp"

#include <stdexcept>
#include <thread>

#include <boost/test/unit_test.hpp>

namespace efce::test {
namespace {

void take_many_steps() {
  for (int step = 0; step < 10'000; ++step) stop_point();
}

}  // namespace

BOOST_AUTO_TEST_SUITE(stop_point_test)

BOOST_AUTO_TEST_CASE(a_scope_stops_only_its_own_thread_and_only_while_it_is_the_innermost) {
  {
    const StopScope scope([] { throw std::runtime_error("stop"); });
    BOOST_CHECK_THROW(take_many_steps(), std::runtime_error);
    std::thread(take_many_steps).join();
    {
      const StopScope unstoppable;
      BOOST_CHECK_NO_THROW(take_many_steps());
    }
    BOOST_CHECK_THROW(take_many_steps(), std::runtime_error);
  }
  BOOST_CHECK_NO_THROW(take_many_steps());
}

BOOST_AUTO_TEST_CASE(a_check_is_not_called_from_within_itself) {
  int depth = 0;
  int deepest = 0;
  const StopScope scope([&] {
    deepest = std::max(deepest, ++depth);
    take_many_steps();
    --depth;
  });
  take_many_steps();
  BOOST_TEST(deepest == 1);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
