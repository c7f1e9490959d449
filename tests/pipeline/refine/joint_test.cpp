// Joint runs of random games at every cut, against the definitions and against one process's
// optimum.
#include <boost/test/unit_test.hpp>

#include "efce/efce.hpp"
#include "io/job/job.hpp"
#include "model/game/registry.hpp"
#include "pipeline/play/plan.hpp"
#include "pipeline/refine/joint/outline.hpp"
#include "pipeline/run.hpp"
#include "pipeline/store/memory_store.hpp"
#include "tests/support/held_run.hpp"
#include "tests/support/pure_profiles.hpp"
#include "tests/support/results.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

constexpr double kTolerance = 1e-8;
/// In payoff scales.
constexpr double kPrecision = 1e-5;

using MakeGame = std::unique_ptr<Game> (*)(int seed);

struct JointBench : Workbench {
  /// The seed also picks the concept and the weights.
  static Inputs inputs_of(MakeGame make, int seed, Mode mode, std::optional<int> joint_depth) {
    JobSpec job{.depth = joint_depth.value_or(0), .joint = joint_depth.has_value()};
    job.safety = {.tolerance = kTolerance, .solution_concept = kConcepts.at(seed / 2 % 3)};
    job.solver.tolerance = kTolerance;
    if (seed % 5 == 0) job.solver.weights = random_weights(seed);
    return {.job = std::move(job),
            .mode = mode,
            .game = make(seed),
            .blueprint = make == random_game ? random_blueprint(seed) : uniform_blueprint()};
  }

  /// Under `nfcce` an independent run has ports even at depth 0, so a joint one stands in. The
  /// reference answers have that optimum too.
  Summary optimum_of(MakeGame make, int seed, Mode mode) {
    Inputs inputs = inputs_of(make, seed, mode, {});
    inputs.job.joint =
        mode == Mode::kRefine && inputs.job.safety.solution_concept == Concept::kNfcce;
    return HeldRun(context, std::move(inputs)).summary;
  }

  /// Returns how many of its runs had one subgame stand for another.
  int check_every_cut(MakeGame make, int seed, Mode mode) {
    const Summary whole = optimum_of(make, seed, mode);
    const double scale = whole.game.payoff_scale;
    int with_copies = 0;
    for (const int depth : {0, 1, 2, 3, 4, kRandomGameDepth}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth << ", mode "
                                    << static_cast<int>(mode));
      const HeldRun run(context, inputs_of(make, seed, mode, depth));
      const Summary& summary = run.summary;
      BOOST_TEST((summary.complete && summary.safe && summary.optimal));
      BOOST_CHECK_SMALL(summary.welfare.refined - whole.welfare.refined, kPrecision * scale);
      BOOST_CHECK_SMALL(summary.welfare.upper_bound - whole.welfare.refined, kPrecision * scale);

      const JobSpec& job = run.store.prepared()->job();
      const NaiveGame naive(*run.store.prepared()->inputs.game, job.safety.solution_concept,
                            job.solver.weights);
      const WholePlan plan = run.plan();
      BOOST_CHECK_SMALL(naive.consistency_error(plan), 1e-12);
      BOOST_CHECK_SMALL(naive.welfare(plan) - summary.welfare.refined, 1e-12 * scale);
      const double excess = mode == Mode::kRefine ? naive.total_excess(plan, run.blueprint())
                                                  : naive.total_gain(plan);
      BOOST_TEST(excess <= kTolerance * scale);
      if ((summary.game.has_chance || naive.players().size() > 2) &&
          PureProfiles::count(naive) <= 500)
        BOOST_CHECK_SMALL(PureProfiles(naive).distance_to(plan), 1e-7);

      const std::vector<std::uint32_t> originals =
          outline_jointly(context, *run.store.prepared()).originals;
      if (std::set(originals.begin(), originals.end()).size() < originals.size()) ++with_copies;
    }
    return with_copies;
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(joint_test, JointBench)

BOOST_AUTO_TEST_CASE(at_any_cut_it_finds_a_true_plan_that_is_the_best_safe_one_or_equilibrium) {
  for (const int seed : random_seeds(30)) {
    for (const Mode mode : {Mode::kRefine, Mode::kSolve}) check_every_cut(random_game, seed, mode);
  }
}

BOOST_AUTO_TEST_CASE(folding_across_subgames_keeps_the_optimum) {
  int with_copies = 0;
  for (const int seed : random_seeds(12))
    with_copies +=
        check_every_cut(random_game_with_twins, seed, seed % 2 == 0 ? Mode::kRefine : Mode::kSolve);
  BOOST_TEST(with_copies >= 20);
}

BOOST_AUTO_TEST_CASE(after_any_number_of_iterations_it_is_fully_safe_and_its_bound_holds) {
  int unconverged = 0;
  for (const int seed : random_seeds(20)) {
    const double optimum = optimum_of(random_game, seed, Mode::kRefine).welfare.refined;
    for (const int iterations : {1, 20, 70}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << iterations << " iterations");
      Inputs inputs = inputs_of(random_game, seed, Mode::kRefine, 2);
      inputs.job.solver.max_iterations = iterations;
      const HeldRun run(context, std::move(inputs));
      const Summary& summary = run.summary;
      BOOST_TEST(summary.fully_safe);
      BOOST_TEST(summary.welfare.upper_bound >= optimum - kPrecision * summary.game.payoff_scale);
      if (!summary.optimal) ++unconverged;
    }
  }
  BOOST_TEST(unconverged >= 40);
}

BOOST_AUTO_TEST_CASE(a_result_in_memory_has_the_refined_trunk) {
  Job job("battleship", {{"width", 3}, {"shots", 2}});
  job.set("blueprint.kind", "jittered").set("subgames", "{rounds: 1, joint: true}");
  const Result result = job.run({.threads = 2});
  const auto game = find_game_type("battleship")
                        ->make({{"width", 3},
                                {"height", 1},
                                {"ship_length", 1},
                                {"shots", 2},
                                {"loss_multiplier", 2}});
  const NaiveGame naive(*game);
  BOOST_CHECK_SMALL(naive.consistency_error(test::plan_of(result)), 1e-12);
  BOOST_CHECK_SMALL(naive.welfare(test::plan_of(result)) - result.summary().welfare.refined, 1e-12);
  BOOST_TEST(result.summary().welfare.refined >
             job.set("subgames.joint", "false").run().summary().welfare.refined + 0.05);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
