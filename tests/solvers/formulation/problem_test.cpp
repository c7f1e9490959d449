// The circuit of a subgame against the definitions of a plan, of welfare and of excess.
#include "solvers/formulation/problem.hpp"

#include <boost/test/unit_test.hpp>

#include "tests/support/circuits.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/random_cuts.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(problem_test)

BOOST_AUTO_TEST_CASE(any_shares_give_a_plan_whose_excess_is_within_the_circuits_violations) {
  constexpr double kRounding = 1e-11;
  for_each_random_cut(60, [&](const CutGame& cut, std::mt19937_64& random) {
    const NaiveGame naive = cut.naive();
    WholePlan before;
    add_entries(before, cut.trunk(), cut.blueprint->table(cut.trunk()));
    WholePlan after = before;
    double violation = 0;
    double gain = 0;
    for (const auto subgame : indices(cut.subgames.size())) {
      const Region& region = cut.subgames[subgame];
      const Table blueprint = cut.blueprint->table(region);
      const auto owned_extensions = extensions_of(region);
      const ScaledExtensions& extensions = *owned_extensions;
      const std::vector<double> shares = random_refinement(extensions, blueprint, random);
      add_entries(before, region, blueprint);
      add_entries(after, region, expand(extensions, shares));
      const auto [circuit, blueprint_welfare] = build_circuit(cut.problem(subgame), {});
      BOOST_TEST(broken_invariant(circuit).value_or("") == "");
      BOOST_TEST(score_table(circuit, extensions.extend(blueprint)).violation < kRounding);
      violation += score_table(circuit, shares).violation;
      gain += score_table(circuit, shares).welfare - blueprint_welfare;
    }
    BOOST_TEST(naive.consistency_error(after) < kRounding);
    BOOST_CHECK_SMALL(naive.welfare(after) - naive.welfare(before) - gain, kRounding);
    // This is why the subgames' tolerances add up to a guarantee for the whole plan.
    BOOST_TEST(naive.total_excess(after, before) <= violation + kRounding);
  });
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
