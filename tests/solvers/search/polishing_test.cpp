// Polishing makes a finished plan safe to rounding, and keeps the gain of one that is cut short.
#include <boost/test/unit_test.hpp>

#include "solvers/refine.hpp"
#include "tests/support/small_games.hpp"
#include "tests/support/steering.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(polishing_test)

BOOST_AUTO_TEST_CASE(a_converged_plan_is_safe_to_rounding_by_the_definition) {
  for (const int seed : random_seeds(20)) {
    const CutGame cut = CutGame::random(seed, seed % 3);
    const NaiveGame naive = cut.naive();
    for (const char* method : {"auto", "pdhg", "regret"}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << method);
      const WholePlan plan = assemble(cut, [&](std::size_t subgame) {
        SolveCallbacks callbacks;
        const Refinement result = refine(cut.problem(subgame), {}, {.method = method}, callbacks);
        BOOST_TEST(result.converged());
        return result.table;
      });
      BOOST_TEST(naive.total_excess(plan, blueprint_of(cut)) <= 1e-9 * cut.size.payoff_scale);
    }
  }
}

BOOST_AUTO_TEST_CASE(half_the_iterations_keep_nearly_all_of_the_gain) {
  const CutGame cut = CutGame::battleship(4, jittered_blueprint(0.5, 1), 0);
  const Problem problem = cut.problem(0);
  const double start = cut.welfare(problem.subgame, cut.blueprint->table(problem.subgame));
  for (const char* method : {"pdhg", "regret"}) {
    BOOST_TEST_INFO_SCOPE(method);
    SolveCallbacks callbacks;
    const Refinement whole = refine(problem, {}, {.method = method}, callbacks);
    const Refinement half =
        refine(problem, {}, {.method = method, .max_iterations = whole.iterations / 2}, callbacks);
    BOOST_TEST((whole.converged() && half.iterations == whole.iterations / 2));
    BOOST_TEST(half.welfare - start >= 0.95 * (whole.welfare - start));
    BOOST_TEST(half.violation <= 1e-9 * problem.unit());
  }
}

BOOST_AUTO_TEST_CASE(a_search_that_is_stopped_while_it_polishes_gives_the_same_bits) {
  const CutGame cut = CutGame::battleship(4, jittered_blueprint(0.5, 2), 4);
  // The tight tolerance takes it through polishing that does not end the search.
  for (const double tolerance : {1e-4, 1e-13}) {
    const SolverSettings settings{
        .method = "pdhg", .tolerance = tolerance, .max_iterations = 3'000};
    Steering steering;
    const Refinement unbroken = refine(cut.problem(1), {}, settings, steering);
    steering.stops = true;
    Refinement broken;
    do {
      broken = refine(cut.problem(1), {}, settings, steering);
    } while (broken.stopped);
    check_same_bits(unbroken, broken);
  }
}

BOOST_AUTO_TEST_CASE(a_stopped_search_ends_with_its_plan_under_a_lower_limit) {
  const CutGame cut = CutGame::battleship(4, jittered_blueprint(0.5, 1), 0);
  const Problem problem = cut.problem(0);
  const double start = cut.welfare(problem.subgame, cut.blueprint->table(problem.subgame));
  Steering steering;
  const Refinement whole = refine(problem, {}, {}, steering);
  steering.stops = true;
  while (refine(problem, {}, {}, steering).iterations < whole.iterations / 2) {
  }
  steering.stops = false;
  const Refinement ended = refine(problem, {}, {.max_iterations = 1}, steering);
  BOOST_TEST((ended.termination == Termination::kIterationLimit));
  BOOST_TEST(ended.welfare - start >= 0.95 * (whole.welfare - start));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
