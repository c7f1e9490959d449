// A diagram's splits and sums give exactly the distributions over profiles of pure strategies.
#include <numeric>

#include <boost/test/unit_test.hpp>

#include "model/size/limits.hpp"
#include "solvers/refine.hpp"
#include "solvers/spaces/diagram_size.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/pure_profiles.hpp"
#include "tests/support/small_games.hpp"

namespace efce::test {
namespace {

constexpr double kPrecision = 1e-7;

/// The table that makes the sum of its entries times `worth` greatest, by backward induction.
Table best_table(const ScaledExtensions& extensions, const Table& blueprint,
                 std::vector<double> worth) {
  struct Step {
    std::vector<Entry> read;
    ActionEntries written;
  };
  struct Recorder final : ExtensionVisitor {
    void split(std::span<const Entry> whole, ActionEntries parts) override {
      steps.push_back({{whole.begin(), whole.end()}, parts});
    }
    void sum(Entry whole, std::span<const Entry> parts) override { split(parts, {whole, 1, 1}); }
    std::vector<Step> steps;
  } recorder;
  extensions.for_each(recorder);
  std::vector<double> shares = extensions.extend(blueprint);
  worth.resize(shares.size());
  for (const auto step : indices(recorder.steps.size()).reversed()) {
    const auto& [read, written] = recorder.steps[step];
    Entry best = written[0];
    for (const auto action : indices(written.count)) {
      shares[written[action]] = 0;
      if (worth[written[action]] > worth[best]) best = written[action];
    }
    shares[best] = 1;
    for (const Entry entry : read) worth[entry] += worth[best];
  }
  return expand(extensions, shares);
}

WholePlan optimum_of(const CutGame& cut, Mode mode) {
  return assemble(cut, [&](auto subgame) {
    SolveCallbacks callbacks;
    const Refinement result = refine(cut.problem(subgame, mode), {.tolerance = 1e-10},
                                     {.method = "lp", .tolerance = 1e-9}, callbacks);
    BOOST_TEST(result.converged());
    return result.table;
  });
}

}  // namespace

BOOST_AUTO_TEST_SUITE(diagram_test)

BOOST_AUTO_TEST_CASE(any_shares_give_a_true_plan_with_the_blueprints_trunk_advice) {
  for_each_small_game(100, [](const NaiveGame& naive, int seed) {
    std::mt19937_64 random(seed);
    for (const int depth : {0, 2, 3}) {
      BOOST_TEST_INFO_SCOPE("depth " << depth);
      const CutGame cut = CutGame::random(seed, depth);
      const PureProfiles profiles = plans_with_trunk(naive, cut, depth);
      const WholePlan plan = assemble(cut, [&](auto subgame) {
        const Region& region = cut.subgames[subgame];
        return random_table(region, cut.blueprint->table(region), random);
      });
      BOOST_CHECK_SMALL(profiles.distance_to(plan), kPrecision);
    }
  });
}

BOOST_AUTO_TEST_CASE(in_any_direction_the_tables_reach_as_far_as_the_true_plans_and_no_further) {
  for_each_small_game(100, [](const NaiveGame& naive, int seed) {
    std::mt19937_64 random(seed);
    for (const int depth : {0, 1, 2, 3, 4}) {
      BOOST_TEST_INFO_SCOPE("depth " << depth);
      const CutGame cut = CutGame::random(seed, depth);
      WholePlan direction;
      const WholePlan best = assemble(cut, [&](auto subgame) {
        const Region& region = cut.subgames[subgame];
        std::vector<double> worth(region.layout.own_entries());
        for (double& value : worth) value = unit_interval(random()) - 0.5;
        add_entries(direction, region, worth);
        return best_table(*extensions_of(region), cut.blueprint->table(region), worth);
      });
      double reached = 0;
      for (const auto& [situation, worth] : direction) reached += worth * best.at(situation);
      const PureProfiles profiles = plans_with_trunk(naive, cut, depth);
      BOOST_CHECK_SMALL(profiles.maximum(direction) - reached, kPrecision);
    }
  });
}

BOOST_AUTO_TEST_CASE(the_best_equilibrium_and_the_best_safe_plan_are_those_of_brute_force) {
  for_each_small_game(100, [](const NaiveGame& naive, int seed) {
    const CutGame cut = CutGame::random(seed, 0);
    for (const Mode mode : {Mode::kRefine, Mode::kSolve}) {
      const PureProfiles profiles = feasible_plans(naive, cut, mode);
      const WholePlan plan = optimum_of(cut, mode);
      BOOST_CHECK_SMALL(profiles.best_welfare() - naive.welfare(plan), 10 * kPrecision);
      // The nearest distribution must keep the bounds too, so an unsafe plan is far from it.
      BOOST_CHECK_SMALL(profiles.distance_to(plan), kPrecision);
    }
  });
}

BOOST_AUTO_TEST_CASE(brute_force_tells_a_table_that_only_meets_the_flow_equations) {
  const CutGame cut = whole_game("kuhn", {{"cards", 3}, {"rake", 0}});
  const NaiveGame naive(*cut.game);
  const auto first = naive.children(0, {});
  const auto is_first = [&](SequenceName own) {
    return std::ranges::count(first, own.infoset) > 0;
  };
  WholePlan plan = blueprint_of(cut);
  std::erase_if(plan, [&](const auto& entry) {
    return entry.first[0].infoset != 0 && !is_first(entry.first[0]);
  });
  // One coin can advise both players, so that their first moves always agree.
  for (auto& [pair, probability] : plan) {
    if (is_first(pair[0]) && pair[1].infoset != 0)
      probability = pair[0].action == pair[1].action ? 0.5 : 0;
  }
  BOOST_CHECK_SMALL(PureProfiles(naive).distance_to(plan), kPrecision);

  // No draw can make them disagree at one pair of infosets alone, although every sum stays as it
  // was. The coin is still the nearest plan, and four entries differ from it by a half.
  for (auto& [pair, probability] : plan) {
    if (pair[0].infoset == first[0] && pair[1].infoset == 1) probability = 0.5 - probability;
  }
  BOOST_CHECK_SMALL(PureProfiles(naive).distance_to(plan) - 2, kPrecision);
}

BOOST_AUTO_TEST_CASE(equal_states_are_merged_and_the_count_is_of_the_flows_that_are_built) {
  const auto check = [](const CutGame& cut, std::int64_t expected) {
    std::int64_t flows = 0;
    for (const Region& region : cut.subgames) {
      const auto extended = extensions_of(region)->extend(cut.blueprint->table(region));
      const std::int64_t built = std::ssize(extended) - region.layout.entries();
      BOOST_TEST(measure_diagram(region, built).value_or(DiagramSize{.flows = -1}).flows == built);
      BOOST_TEST(measure_diagram(region, built - 1).value_or(DiagramSize()).flows < built);
      flows += built;
    }
    BOOST_TEST(flows == expected);
  };
  check(whole_game("goofspiel", {{"ranks", 3}}), 2040);
  check(whole_game("goofspiel", {{"ranks", 4}}), 171'920);
  check(whole_game("kuhn", {{"cards", 3}, {"rake", 0}}), 138);
  check(whole_game("kuhn", {{"cards", 6}, {"rake", 0}}), 5140);
  check(whole_game("kuhn", {{"cards", 3}, {"players", 3}}), 2998);
  check(whole_game("goofspiel", {{"ranks", 3}, {"players", 3}}), 28'539);
}

BOOST_AUTO_TEST_CASE(both_orders_reach_equally_far_and_the_smaller_one_is_taken) {
  int smaller_by_combinations = 0;
  for (int seed = kFirstChanceSeed; seed < kFirstChanceSeed + 200; ++seed) {
    std::mt19937_64 random(seed);
    const CutGame cut = CutGame::random(seed, seed % 3);
    for (const Region& region : cut.subgames) {
      BOOST_TEST_INFO_SCOPE("seed " << seed);
      std::vector<double> worth(region.layout.own_entries());
      for (double& value : worth) value = unit_interval(random()) - 0.5;
      const Diagram shallowest(region, Diagram::Scope::kSubgame, SplitOrder::kShallowest);
      const Diagram fewest(region, Diagram::Scope::kSubgame, SplitOrder::kFewestCombinations);
      const auto reach = [&](const Diagram& diagram) {
        const Table table = best_table(diagram, cut.blueprint->table(region), worth);
        return std::inner_product(worth.begin(), worth.end(), table.begin(), 0.0);
      };
      BOOST_CHECK_SMALL(reach(shallowest) - reach(fewest), 1e-12);
      if (shallowest.flow_count() <= region.layout.entries()) continue;
      BOOST_TEST(measure_diagram(region, limits::kFlows).value_or(DiagramSize()).flows ==
                 std::min(shallowest.flow_count(), fewest.flow_count()));
      smaller_by_combinations += fewest.flow_count() < shallowest.flow_count() ? 1 : 0;
    }
  }
  BOOST_TEST(smaller_by_combinations > 0);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
