// The parts of a job array share a sweep without a gap or an overlap.
#include <boost/test/unit_test.hpp>

#include "pipeline/sweep/sweep.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(parts_test)

BOOST_AUTO_TEST_CASE(each_share_of_each_combination_goes_to_one_part) {
  for (const bool splits_runs : {false, true}) {
    for (std::size_t combinations = 1; combinations < 8; ++combinations) {
      for (std::size_t parts = 1; parts < 20; ++parts) {
        std::vector<std::vector<Selection::Part>> shares(combinations);
        for (const auto part : indices(parts)) {
          const auto tasks = tasks_of_part(combinations, {part, parts}, splits_runs);
          BOOST_TEST((!tasks.empty() || !splits_runs));
          for (const SweepTask& task : tasks)
            shares[task.combination].push_back(task.part.value_or(Selection::Part()));
        }
        for (const auto& of_one : shares) {
          BOOST_TEST((splits_runs ? !of_one.empty() : of_one.size() == 1));
          for (const auto share : indices(of_one.size()))
            BOOST_TEST((of_one[share].index == share && of_one[share].count == of_one.size()));
        }
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
