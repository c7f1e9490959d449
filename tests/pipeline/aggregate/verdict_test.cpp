// The validator's figures against their definitions, for any plan at all of random games.
#include <boost/test/unit_test.hpp>

#include "pipeline/aggregate/validator.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/random_cuts.hpp"

namespace efce::test {
namespace {

constexpr double kRounding = 1e-11;

}  // namespace

BOOST_AUTO_TEST_SUITE(verdict_test)

BOOST_AUTO_TEST_CASE(the_verdict_on_any_plan_is_as_defined) {
  for_each_random_cut(60, [](const CutGame& cut, std::mt19937_64& random) {
    const NaiveGame naive = cut.naive();
    const Table trunk = cut.blueprint->table(cut.trunk());
    WholePlan before;
    add_entries(before, cut.trunk(), trunk);
    WholePlan after = before;
    Validator validator(cut.trunk(), cut.slots,
                        {.tolerance = 1e-5, .listed = 100'000, .weights = cut.weights});
    for (const auto subgame : indices(cut.subgames.size())) {
      const Region& region = cut.subgames[subgame];
      const Table blueprint = cut.blueprint->table(region);
      const Table table = random_table(region, blueprint, random);
      add_entries(before, region, blueprint);
      add_entries(after, region, table);
      validator.add(validator.audit(subgame, region, blueprint, table));
    }
    const auto [summary, triggers, fault, regret] = std::move(validator).conclude(trunk, trunk);

    BOOST_TEST(naive.consistency_error(after) < kRounding);
    BOOST_TEST(summary.safety.max_flow_error < kRounding);
    BOOST_CHECK_SMALL(summary.welfare.blueprint - naive.welfare(before), kRounding);
    BOOST_CHECK_SMALL(summary.welfare.refined - naive.welfare(after), kRounding);
    const double excess = naive.total_excess(after, before);
    BOOST_CHECK_SMALL(summary.safety.total_excess - excess, kRounding);
    BOOST_TEST(summary.safe == (excess <= summary.safety.allowed));
    double exploitability = 0;
    for (const Player player : naive.players()) {
      const auto& [old_figures, new_figures] = summary.players[player];
      BOOST_CHECK_SMALL(old_figures.payoff - naive.payoff(before, player), kRounding);
      BOOST_CHECK_SMALL(new_figures.payoff - naive.payoff(after, player), kRounding);
      NaiveGame::Gains gains = naive.gains(after, player);
      exploitability += naive.total(gains, player);
      BOOST_CHECK_SMALL(new_figures.exploitability - naive.total(gains, player), kRounding);
      BOOST_CHECK_SMALL(
          old_figures.exploitability - naive.total(naive.gains(before, player), player), kRounding);
      for (const TriggerRecord& trigger : triggers) {
        if (trigger.player != player + 1) continue;
        const SequenceName name{
            trigger.infoset == TriggerRecord::kBeforeTheGame ? 0 : trigger.infoset, trigger.action};
        BOOST_CHECK_SMALL(trigger.refined_gain - gains.at(name), kRounding);
        gains.erase(name);
      }
      for (const auto& [unlisted, gain] : gains) BOOST_TEST(gain == -kInfinity);
    }
    BOOST_TEST(summary.equilibrium == (exploitability <= summary.safety.allowed));
  });
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
