// The mediator and the best deviator, with every draw of advice enumerated.
#include "pipeline/play/mediator.hpp"

#include <boost/test/unit_test.hpp>

#include "pipeline/play/deviator.hpp"
#include "pipeline/play/online_plan.hpp"
#include "pipeline/play/simulation.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/run.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/temp_folder.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

struct Outcomes {
  /// By the sequences that were played.
  WholePlan leaves;
  Payoffs payoffs{};
};

Outcomes enumerate(Plan& plan, Deviator* deviator) {
  struct Branch {
    std::vector<std::pair<std::optional<int>, int>> moves;
    SituationName played;
    double chance = 1;
  };
  Outcomes outcomes;
  Mediator mediator(plan);
  const Range<Player> players = plan.trunk().region.players();
  for (std::vector<Branch> open{{.played = SituationName(players.size())}}; !open.empty();) {
    const Branch branch = open.back();
    open.pop_back();
    mediator.restart();
    for (const auto& [advised, action] : branch.moves) {
      if (deviator != nullptr) deviator->consider_offer(mediator);
      mediator.play(advised, action);
    }
    if (mediator.is_over()) {
      outcomes.leaves[branch.played] += branch.chance;
      for (const Player player : players) {
        outcomes.payoffs[player] += branch.chance * payoffs_of(mediator.state())[player];
      }
      continue;
    }
    if (deviator != nullptr) deviator->consider_offer(mediator);
    const Player mover = mediator.state().player();
    const auto follow = [&](std::optional<int> advised, double chance) {
      const bool deviates = deviator != nullptr && deviator->player() == mover;
      BOOST_REQUIRE(deviates || advised);
      const int action = deviates ? deviator->choose(mediator, advised) : advised.value_or(0);
      Branch& next = open.emplace_back(branch);
      next.moves.emplace_back(advised, action);
      next.chance *= chance;
      if (mediator.is_chance()) return;
      const Infoset infoset = mediator.locate();
      next.played[mover] = {mediator.loaded().region.trees[mover][infoset].number, action + 1};
    };
    const std::vector<double> advice = mediator.advice();
    if (advice.empty()) follow({}, 1);
    for (int action = 0; action < std::ssize(advice); ++action) {
      if (advice[action] > 0) follow(action, advice[action]);
    }
  }
  return outcomes;
}

WholePlan entries_of(Plan& plan) {
  WholePlan whole;
  add_entries(whole, plan.trunk().region, plan.trunk().table);
  for (const auto subgame : indices(plan.prepared().cut.subgame_count())) {
    add_entries(whole, plan.subgame(subgame)->region, plan.subgame(subgame)->table);
  }
  return whole;
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(mediator_test, Workbench)

BOOST_AUTO_TEST_CASE(advice_gives_the_plan_and_the_best_deviator_gains_the_exploitability) {
  std::vector<int> seeds = random_seeds(60);
  while (seeds.back() < kFirstManySeed + 113) seeds.push_back(seeds.back() + 1);
  for (const int seed : seeds) {
    for (const int depth : {0, 2, 3, kRandomGameDepth}) {
      std::vector<SafetySettings> all{random_safety(seed)};
      for (const Concept solution_concept : kConcepts)
        all.push_back({.solution_concept = solution_concept});
      for (const SafetySettings& safety : all) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth << ", settings "
                                      << &safety - all.data());
        const NaiveGame naive(*random_game(seed), safety);
        const auto prepared =
            prepare_random(seed, depth, {.safety = safety, .solver = {.max_iterations = 300}});
        OnlinePlan plan(*prepared, context);
        Outcomes obedient = enumerate(plan, nullptr);
        const WholePlan whole = entries_of(plan);
        for (const NaiveGame::Node& node : naive.nodes()) {
          if (node.infoset == 0)
            obedient.leaves[node.sequences] -= node.chance * whole.at(node.sequences);
        }
        for (const auto& [played, difference] : obedient.leaves)
          BOOST_CHECK_SMALL(difference, 1e-12);
        for (const Player player : naive.players()) {
          Deviator deviator(plan, player);
          const double gain = enumerate(plan, &deviator).payoffs[player] - obedient.payoffs[player];
          BOOST_CHECK_SMALL(gain - naive.total(naive.gains(whole, player), player), 1e-10);
          BOOST_CHECK_SMALL(gain - deviator.exploitability(), 1e-10);
          BOOST_CHECK_SMALL(obedient.payoffs[player] - deviator.obedient_payoff(), 1e-10);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_others_are_advised_after_one_player_leaves_and_nobody_after_two) {
  const auto prepared =
      prepare_text("{game: {name: goofspiel, ranks: 3, players: 3}, subgames: {rounds: 1}}");
  Plan plan(*prepared, blueprint_tables(*prepared));
  Mediator mediator(plan);
  const auto is_advised_after = [&](std::optional<int> advised, int action) {
    mediator.play(advised, action);
    return !mediator.advice().empty();
  };
  BOOST_TEST(is_advised_after(0, 0));
  // Player 1 leaves, and the other two obey.
  BOOST_TEST(is_advised_after(0, 1));
  BOOST_TEST(is_advised_after(0, 0));
  BOOST_TEST(is_advised_after(2, 2));
  // After the next prize, player 1 gets no advice. Player 2 does, and leaves too.
  BOOST_TEST(!is_advised_after(0, 0));
  BOOST_TEST(is_advised_after({}, 0));
  BOOST_TEST(!is_advised_after(1, 0));
}

BOOST_AUTO_TEST_CASE(online_and_stored_tables_are_identical) {
  const TempFolder folder;
  for (const std::string solver : {"method: regret", "method: lp", "objective: none"}) {
    BOOST_TEST_INFO_SCOPE(solver);
    const auto job = folder.write("job.yaml",
                                  "{game: {name: sheriff, max_items: 4, max_bribe: 2, rounds: 2},"
                                  " blueprint: {kind: jittered}, subgames: {rounds: 1}, solver: {" +
                                      solver + "}}");
    run(job, {.output = folder / "run", .threads = 1, .fresh = true});
    const auto finished = prepared_job_at(context, folder / "run");
    const auto fresh = prepared_job_at(context, job);
    Plan stored(*finished, stored_tables(*finished));
    const Context two_threads(cluster, observer, {.threads = 2});
    OnlinePlan online(*fresh, two_threads);
    Plan blueprint(*fresh, blueprint_tables(*fresh));
    BOOST_TEST((entries_of(stored) == entries_of(online)));
    BOOST_TEST((entries_of(stored) != entries_of(blueprint)));
  }
}

BOOST_AUTO_TEST_CASE(a_plan_without_room_holds_one_subgame_and_plays_the_same_games) {
  const auto prepared = prepare_text(
      "{game: {name: battleship, width: 3, shots: 3}, blueprint: {kind: jittered}, subgames: "
      "{rounds: 1}}");
  int fetched = 0;
  TableSource counted = blueprint_tables(*prepared);
  counted.subgame = [&](std::size_t subgame, const Region& region) {
    ++fetched;
    return blueprint_tables(*prepared).subgame(subgame, region);
  };
  Plan roomy(*prepared, blueprint_tables(*prepared));
  Plan cramped(*prepared, counted, 0);
  BOOST_TEST(simulate(cramped, 2000, 5).mean_payoffs == simulate(roomy, 2000, 5).mean_payoffs);
  BOOST_TEST(fetched == 9);
  BOOST_TEST((cramped.subgames_held() == 1 && cramped.subgames_entered() == 9));
  BOOST_TEST(roomy.subgames_held() == 9);
  Deviator with_room(roomy, 1);
  Deviator without(cramped, 1);
  BOOST_TEST(simulate(cramped, 2000, 5, &without).mean_payoffs ==
             simulate(roomy, 2000, 5, &with_room).mean_payoffs);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
