// Commitment, floors and the informed mediator on random games, from the job to the verdict.
#include <boost/test/unit_test.hpp>

#include "tests/support/held_run.hpp"
#include "tests/support/small_games.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

struct RulesBench : Workbench {
  static Inputs inputs_for(int seed, JobSpec job, Mode mode,
                           std::unique_ptr<Game> (*make)(int) = random_game) {
    job.depth = job.depth.value_or(0);
    return {.job = std::move(job),
            .mode = mode,
            .game = make(seed),
            .blueprint = make == random_game ? random_blueprint(seed) : uniform_blueprint()};
  }

  Summary solve(int seed, JobSpec job) {
    job.safety.tolerance = 1e-9;
    job.solver.tolerance = 1e-8;
    return HeldRun(context, inputs_for(seed, std::move(job), Mode::kSolve)).summary;
  }

  /// Holds the run's figures to the definitions, and returns its welfare.
  double run_safely(Inputs inputs) {
    const NaiveGame naive(*inputs.game, inputs.job.safety, inputs.job.solver.weights);
    const HeldRun run(context, std::move(inputs));
    const Summary& summary = run.summary;
    const WholePlan plan = run.plan();
    BOOST_TEST((summary.fully_safe && summary.optimal));
    BOOST_CHECK_SMALL(naive.consistency_error(plan), 1e-12);
    BOOST_CHECK_SMALL(naive.total_excess(plan, run.blueprint()) - summary.safety.total_excess,
                      1e-10);
    BOOST_CHECK_SMALL(naive.total_gain(plan) - total_exploitability(summary, kRefinedPlan), 1e-10);
    BOOST_CHECK_SMALL(
        naive.total_gain(run.blueprint()) - total_exploitability(summary, kBlueprintPlan), 1e-10);
    BOOST_TEST(naive.welfare(plan) >= naive.welfare(run.blueprint()) - 1e-10);
    return summary.welfare.refined / summary.game.payoff_scale;
  }
};

bool is_out_of_reach(const InputError& error) {
  return std::string_view(error.what()).find("out of reach") != std::string_view::npos;
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(rules_test, RulesBench)

BOOST_AUTO_TEST_CASE(every_run_is_fully_safe_and_meets_its_floors_and_a_joint_one_gains_most) {
  for (const int seed : random_seeds(60)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    JobSpec job{.depth = seed % 5,
                .safety = random_safety(seed),
                .solver = {.weights = random_weights(seed)}};
    job.safety.bounds = seed % 3 == 0 ? BoundsKind::kPaper : BoundsKind::kPooled;
    // Twins make subgames that are alike.
    const auto make =
        seed % 4 == 3 && seed < kFirstChanceSeed ? random_game_with_twins : random_game;
    const double apart = run_safely(inputs_for(seed, job, Mode::kRefine, make));
    job.joint = true;
    job.safety.bounds = BoundsKind::kPooled;
    BOOST_TEST(run_safely(inputs_for(seed, job, Mode::kRefine, make)) >= apart - 2e-4);
  }
}

BOOST_AUTO_TEST_CASE(commitment_and_information_never_lower_the_optimum) {
  int rises_by_commitment = 0;
  int rises_by_information = 0;
  for (const int seed : random_seeds(40)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const JobSpec plain{.safety = {.solution_concept = kConcepts.at(seed % 3)},
                        .solver = {.weights = random_weights(seed)}};
    const double least = solve(seed, plain).welfare.refined;
    const auto rises = [&](const JobSpec& job) {
      const Summary summary = solve(seed, job);
      BOOST_TEST((summary.equilibrium && summary.optimal));
      BOOST_TEST(summary.welfare.refined >= least - 1e-6);
      return summary.welfare.refined > least + 1e-3 ? 1 : 0;
    };
    JobSpec job = plain;
    job.safety.committed = {seed % random_game(seed)->player_count()};
    rises_by_commitment += rises(job);
    job = plain;
    job.safety.mediator = MediatorKind::kInformed;
    rises_by_information += rises(job);
  }
  BOOST_TEST(rises_by_commitment >= 10);
  BOOST_TEST(rises_by_information >= 5);
}

BOOST_AUTO_TEST_CASE(a_floor_costs_what_brute_force_says_and_one_too_high_is_refused) {
  int binding = 0;
  for_each_small_game(50, [&](const NaiveGame& /*plain*/, int seed) {
    JobSpec job{.safety = {.committed = random_safety(seed).committed},
                .solver = {.weights = random_weights(seed)}};
    if (seed % 3 == 0) job.depth = 1 + seed % 4;
    job.joint = job.depth.has_value();
    const NaiveGame naive(*random_game(seed), job.safety);
    PureProfiles profiles = feasible_plans(naive, CutGame::random(seed, 0), Mode::kSolve);
    const double unbounded = profiles.best_welfare(job.solver.weights);
    const Player player = seed % static_cast<int>(naive.players().size());
    WelfareWeights alone{ByPlayer<double>(naive.players().size())};
    alone.of[player] = 1;
    const double most = profiles.best_welfare(alone);

    job.safety.floors.given.assign(naive.players().size(), -kInfinity);
    job.safety.floors.given[player] = most + 0.01;
    BOOST_CHECK_EXCEPTION(solve(seed, job), InputError, is_out_of_reach);
    profiles.bound_payoff(player, job.safety.floors.given[player] = most - 0.1);
    const double best = profiles.best_welfare(job.solver.weights);
    const Summary summary = solve(seed, job);
    BOOST_TEST((summary.equilibrium && summary.optimal));
    BOOST_CHECK_SMALL(summary.welfare.refined - best, 1e-5);
    BOOST_TEST(summary.players[player].refined.payoff >= most - 0.1 - 1e-7);
    binding += best < unbounded - 1e-3 ? 1 : 0;
  });
  BOOST_TEST(binding >= 20);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
