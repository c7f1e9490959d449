// Verdicts on random games survive huge constants and repeated refinement, and show rare advice.
#include <algorithm>

#include <boost/test/unit_test.hpp>

#include "efce/efce.hpp"
#include "pipeline/aggregate/aggregate.hpp"
#include "pipeline/check.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/payoff_games.hpp"
#include "tests/support/temp_folder.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

constexpr std::array kConceptNames{"efce", "efcce", "nfcce"};

Summary outcome_with_shift(int seed, Payoffs shift) {
  Job job(with_payoffs(random_game(seed),
                       [=](Player player, double payoff) { return payoff + shift[player]; }));
  job.set("blueprint.kind", "jittered")
      .set("subgames.depth", seed % 4)
      .set("subgames.joint", seed % 5 == 0 ? "true" : "false")
      .set("safety.concept", kConceptNames.at(seed % 3));
  return (seed % 2 == 0 ? job.solve({.threads = 1}) : job.run({.threads = 1})).summary();
}

/// From the definition: each trigger's gain over the probability of the leaves below it.
double naive_conditional_regret(const NaiveGame& game, const WholePlan& plan, Player player) {
  const auto& nodes = game.nodes();
  double worst = 0;
  for (const auto& [trigger, gain] : game.gains(plan, player)) {
    double reach = 0;
    for (const NaiveGame::Node& leaf : nodes) {
      if (leaf.infoset != 0) continue;
      bool is_below = trigger == SequenceName();
      for (const auto* node = &leaf; !is_below && node->parent >= 0; node = &nodes[node->parent]) {
        const SequenceName last = node->sequences[player];
        is_below = last.infoset == trigger.infoset && last.action > 0 &&
                   (trigger.action == 0 || last.action == trigger.action);
      }
      if (is_below) reach += leaf.chance * plan.at(leaf.sequences);
    }
    if (reach > 1e-9) worst = std::max(worst, gain / reach);
  }
  return worst;
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(verdicts_test, Workbench)

BOOST_AUTO_TEST_CASE(a_huge_constant_changes_no_verdict_and_welfare_only_by_itself) {
  constexpr std::array<Payoffs, 4> kShifts{{{1e9, 0}, {0, -1e12}, {1e9, -1e9}, {5e3, 0}}};
  for (const int seed : random_seeds(24)) {
    const Summary plain = outcome_with_shift(seed, {0, 0});
    // A game in which no player cares has no scale of its own.
    if (plain.game.leaves < 4 || plain.game.payoff_range == 1) continue;
    for (const Payoffs& shift : kShifts) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", shifts " << shift[0] << " and " << shift[1]);
      const Summary shifted = outcome_with_shift(seed, shift);
      BOOST_TEST(shifted.game.payoff_scale <= plain.game.payoff_scale);
      BOOST_TEST(shifted.game.payoff_scale >= plain.game.payoff_scale / 2);
      BOOST_TEST(shifted.fully_safe == plain.fully_safe);
      BOOST_TEST(shifted.equilibrium == plain.equilibrium);
      BOOST_TEST(shifted.subgames.converged == plain.subgames.converged);
      const double total = shift[0] + (plain.players.size() > 1 ? shift[1] : 0);
      const double rounding = 1e-15 * (std::abs(shift[0]) + std::abs(shift[1]));
      BOOST_CHECK_SMALL(shifted.welfare.refined - total - plain.welfare.refined,
                        2e-4 * plain.game.payoff_scale + rounding);
      for (const Player player : players_of(plain.players)) {
        const PlayerFigures& before = plain.players[player].blueprint;
        const PlayerFigures& after = shifted.players[player].blueprint;
        BOOST_CHECK_SMALL(after.payoff - shift[player] - before.payoff, 1e-9 + rounding);
        BOOST_CHECK_SMALL(after.exploitability - before.exploitability, 1e-9);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(an_equilibrium_stays_one_however_often_it_is_refined) {
  for (int seed = 2; seed < 10; ++seed) {
    const TempFolder folder;
    Job job(random_game(seed));
    job.set("solver.method", "pdhg").set("safety.tolerance", 1e-3).set("solver.tolerance", 1e-2);
    BOOST_REQUIRE(job.solve({.output = folder / "0", .threads = 1}).summary().equilibrium);
    for (int round = 1; round <= 6; ++round) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", round " << round);
      // Turning the objective round makes each refinement move as far as it may.
      job.set("blueprint.kind", "run")
          .set_path("blueprint.path", folder / std::to_string(round - 1))
          .set("solver.weights", round % 2 == 0 ? "[1, 1]" : "[-1, -1]")
          .set("subgames.depth", round % 3)
          .set("subgames.joint", seed % 2 == 0 ? "true" : "false");
      const Summary summary =
          job.run({.output = folder / std::to_string(round), .threads = 1}).summary();
      BOOST_TEST((summary.equilibrium && summary.fully_safe));
    }
  }
}

BOOST_AUTO_TEST_CASE(conditional_regret_follows_its_definition_at_any_cut) {
  int positive = 0;
  for (const int seed : random_seeds(30)) {
    for (const int depth : {0, 2, 3, kRandomGameDepth}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
      const Concept kind = kConcepts.at((seed + depth) % 3);
      const JobSpec job{.depth = depth, .safety = {.solution_concept = kind}};
      const auto prepared = prepare_random(seed, depth, job);
      const Blueprint& blueprint = *prepared->inputs.blueprint;
      WholePlan plan;
      add_entries(plan, prepared->trunk(), blueprint.table(prepared->trunk()));
      for (const auto subgame : indices(prepared->cut.subgame_count())) {
        const Region region = prepared->subgame(subgame);
        add_entries(plan, region, blueprint.table(region));
      }
      const NaiveGame naive(*prepared->inputs.game, kind);
      const Summary summary =
          check_blueprint(
              context, {.job = job, .game = random_game(seed), .blueprint = random_blueprint(seed)})
              .summary;
      for (const Player player : naive.players()) {
        const double expected = naive_conditional_regret(naive, plan, player);
        BOOST_CHECK_SMALL(summary.players[player].blueprint.conditional_regret - expected, 1e-9);
        positive += expected > 0.1 ? 1 : 0;
      }
    }
  }
  BOOST_TEST(positive > 200);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
