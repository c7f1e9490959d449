// Peeling gives pure profiles that add up to the table, with chance and without.
#include "solvers/spaces/peel.hpp"

#include <boost/test/unit_test.hpp>

#include "tests/support/circuits.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(peel_test)

BOOST_AUTO_TEST_CASE(any_shares_peel_into_no_more_profiles_than_they_have_actions) {
  for (const int seed : random_seeds(100)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    std::mt19937_64 random(seed);
    const CutGame cut = CutGame::random(seed, 0);
    for (const Region& region : cut.subgames) {
      const Table blueprint = cut.blueprint->table(region);
      const auto extensions = extensions_of(region);
      std::vector<double> extended = random_refinement(*extensions, blueprint, random);
      extensions->fill(extended);
      const Mixture mixture = peel(region, *extensions, extended, SIZE_MAX).value_or(Mixture());
      BOOST_TEST(worst_mismatch(region, mixture, blueprint, extended).error < 1e-12);
      BOOST_TEST(std::ssize(mixture.weights) <=
                 std::ranges::count_if(extended, [](double value) { return value > 0; }));
      for (const auto& rows : mixture.strategies) {
        for (const auto played : rows.items) BOOST_TEST(double{played.coefficient} == 1);
      }
      BOOST_TEST(!peel(region, *extensions, extended, 0));
    }
  }
}

BOOST_AUTO_TEST_CASE(with_public_chance_a_table_tells_its_flows_and_with_private_it_does_not) {
  std::mt19937_64 random(1);
  for (const auto& [name, parameters] :
       {std::pair{"goofspiel", Parameters{{"ranks", 3}}}, {"kuhn", {{"cards", 4}, {"rake", 0}}}}) {
    const CutGame cut(built_in_game(name, parameters), jittered_blueprint(0.5, 1), 0);
    const Region& region = cut.subgames[0];
    const Table blueprint = cut.blueprint->table(region);
    BOOST_TEST(extensions_of(region)->recover(blueprint).has_value());
    BOOST_TEST(
        extensions_of(region)->recover(random_table(region, blueprint, random)).has_value() ==
        (cut.subgames.size() > 1));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
