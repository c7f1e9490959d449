// What is read from a plan and added to one, on correlated plans of random games.
#include <numeric>

#include <boost/test/unit_test.hpp>

#include "model/plan/implied_rows.hpp"
#include "model/plan/strategy.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/payoff_games.hpp"
#include "tests/support/random_cuts.hpp"

namespace efce::test {
namespace {

constexpr double kTableRounding = 1e-12;

/// Any refinement of the blueprint. Calls `visit(region, table)` for each subgame.
template <typename Visit>
WholePlan random_plan(const CutGame& cut, std::mt19937_64& random, const Visit& visit) {
  WholePlan plan;
  add_entries(plan, cut.trunk(), cut.blueprint->table(cut.trunk()));
  for (const Region& region : cut.subgames) {
    const Table table = random_table(region, cut.blueprint->table(region), random);
    add_entries(plan, region, table);
    visit(region, table);
  }
  return plan;
}

bool is_a_sum(const NaiveGame& naive, const SituationName& pair) {
  for (const Player player : {0, 1}) {
    for (const std::int64_t child : naive.children(player, pair[player])) {
      SituationName below = pair;
      below[player] = {child, 1};
      if (naive.situations().contains(below)) return true;
    }
  }
  return false;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(plans_test)

BOOST_AUTO_TEST_CASE(entries_that_are_sums_or_0_may_be_left_out) {
  for (int seed = 0; seed < 200; ++seed) {
    std::mt19937_64 random(seed);
    const CutGame cut = CutGame::random(seed, 0);
    const NaiveGame naive = cut.naive();
    const WholePlan plan = random_plan(cut, random, [](const Region&, const Table&) {});
    for (const double dropped : {0.0, 0.5, 1.0}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", a share of " << dropped << " dropped");
      std::vector<PlanRow> rows;
      for (const auto& [pair, probability] : plan) {
        if ((probability > 0 && !is_a_sum(naive, pair)) || unit_interval(random()) >= dropped)
          rows.push_back({pair, probability, 1});
      }
      add_implied_rows(*cut.game, rows);
      WholePlan missed = plan;
      for (const PlanRow& row : rows) missed.at(row.situation) -= row.probability;
      for (const auto& [pair, difference] : missed) BOOST_CHECK_SMALL(difference, kTableRounding);
      BOOST_CHECK_NO_THROW(ListedBlueprint(rows, "plan.csv").check(cut.cut, MediatorKind::kSealed));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_plan_that_holds_as_it_stands_gets_no_row_from_its_rounding) {
  std::vector<PlanRow> rows{{{{}, {}}, 1},
                            {{{}, {1, 1}}, 1},
                            {{{1, 1}, {}}, 1},
                            {{{1, 1}, {1, 1}}, 1},
                            {{{1, 2}, {1, 2}}, 1e-12}};
  add_implied_rows(*matrix_game({{{0, 0}, {0, 0}}, {{0, 0}, {0, 0}}}), rows);
  BOOST_TEST(rows.size() == 5);
}

BOOST_AUTO_TEST_CASE(the_advice_at_an_infoset_sums_over_its_nodes) {
  for_each_random_cut(40, [](const CutGame& cut, std::mt19937_64& random) {
    StrategyBuilder builder(cut.slots);
    const WholePlan plan = random_plan(
        cut, random, [&](const Region& region, const Table& table) { builder.add(region, table); });
    const Strategies strategies =
        std::move(builder).finish(cut.trunk(), cut.blueprint->table(cut.trunk()));

    const NaiveGame naive = cut.naive();
    ByPlayer<std::map<std::int64_t, double>> reach(naive.players().size());
    ByPlayer<std::map<SequenceName, double>> advised(naive.players().size());
    for (const NaiveGame::Node& node : naive.nodes()) {
      if (node.infoset == 0) continue;
      reach[node.player][node.infoset] += node.chance * plan.at(node.sequences);
      SituationName situation = node.sequences;
      for (const SequenceName action : naive.sequences(node.player, node.infoset)) {
        situation[node.player] = action;
        advised[node.player][action] += node.chance * plan.at(situation);
      }
    }
    for (const Player player : naive.players()) {
      BOOST_TEST(strategies[player].size() == reach[player].size());
      for (const auto& [infoset, expected] : reach[player]) {
        const InfosetAdvice& advice = strategies[player].at(infoset);
        BOOST_CHECK_SMALL(advice.reach - expected, kTableRounding);
        // Of more players, the plan need not tell what one of them is advised off the path.
        if (expected == 0 && naive.players().size() > 2) continue;
        std::vector<double> amounts;
        for (const SequenceName action : naive.sequences(player, infoset))
          amounts.push_back(expected > 0 ? advised[player][action]
                                         : plan.at(naive.alone(player, action)));
        const double total = std::reduce(amounts.begin(), amounts.end());
        BOOST_REQUIRE(advice.probabilities.size() == (total > 0 ? amounts.size() : 0));
        for (const auto action : indices(advice.probabilities.size()))
          BOOST_CHECK_SMALL(advice.probabilities[action] - amounts[action] / total, kTableRounding);
      }
    }
  });
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
