// Whole games under the three concepts, from the job to the verdict.
#include <boost/test/unit_test.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "efce/efce.hpp"
#include "io/job/job.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/random_game.hpp"
#include "tests/support/results.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(concepts_test)

BOOST_AUTO_TEST_CASE(the_optimum_is_an_equilibrium_and_never_falls_as_the_concept_gets_coarser) {
  constexpr double kPrecision = 1e-6;
  std::map<Concept, int> rises;
  for (const int seed : random_seeds(100)) {
    const std::shared_ptr<const Game> game = random_game(seed);
    const WelfareWeights weights = seed % 2 == 0
                                       ? WelfareWeights{ByPlayer<double>(game->player_count(), 1)}
                                       : random_weights(seed);
    std::optional<double> finer;
    for (const Concept solution_concept : kConcepts) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << name_of(solution_concept));
      const Result result =
          Job(game)
              .set("safety.concept", name_of(solution_concept))
              .set("solver.weights", fmt::format("[{}]", fmt::join(weights.of, ", ")))
              .set("safety.tolerance", 1e-10)
              .set("solver.tolerance", 1e-9)
              .solve({.threads = 1});
      BOOST_TEST(result.summary().equilibrium);
      const WholePlan plan = plan_of(result);
      const NaiveGame naive(*game, solution_concept, weights);
      BOOST_CHECK_SMALL(naive.total_gain(plan), kPrecision);
      const double optimum = naive.welfare(plan);
      BOOST_CHECK_SMALL(result.summary().welfare.refined - optimum, kPrecision);
      BOOST_TEST(optimum >= finer.value_or(optimum) - kPrecision);
      if (optimum > finer.value_or(optimum) + 1e-3) ++rises[solution_concept];
      finer = optimum;
    }
  }
  BOOST_TEST(rises[Concept::kEfcce] >= 5);
  BOOST_TEST(rises[Concept::kNfcce] >= 5);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
