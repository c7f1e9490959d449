// What every method promises: full safety, true bounds, and bits that depend on the problem alone.
#include "solvers/refine.hpp"

#include <boost/test/unit_test.hpp>

#include "solvers/registry.hpp"
#include "solvers/regret/kernels.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/steering.hpp"

namespace efce::test {
namespace {

constexpr std::array kMethods{"regret", "lp", "auto"};
constexpr double kSolverRounding = 1e-10;

struct Refined {
  double welfare = 0;
  double upper_bound = 0;
  bool converged = true;
};

/// Refines every subgame, and lets the naive game judge the whole plan.
Refined refine_safely(const CutGame& cut, const NaiveGame& naive, const SolverSettings& settings,
                      double tolerance = SafetySettings().tolerance) {
  WholePlan before;
  add_entries(before, cut.trunk(), cut.blueprint->table(cut.trunk()));
  WholePlan after = before;
  Refined whole;
  double violation = 0;
  for (const auto subgame : indices(cut.subgames.size())) {
    const Region& region = cut.subgames[subgame];
    SolveCallbacks callbacks;
    const Refinement result =
        refine(cut.problem(subgame, with_objective(Mode::kRefine, settings.objective)),
               {cut.bounds, tolerance}, settings, callbacks);
    add_entries(before, region, cut.blueprint->table(region));
    add_entries(after, region, result.table);
    BOOST_CHECK_SMALL(result.welfare - cut.welfare(region, result.table), kSolverRounding);
    BOOST_TEST(result.iterations <= settings.max_iterations);
    whole.welfare += result.welfare;
    whole.upper_bound += result.upper_bound;
    whole.converged = whole.converged && result.converged();
    if (result.iterations == settings.max_iterations && !result.converged()) {
      BOOST_TEST((result.termination == Termination::kIterationLimit));
    } else {
      BOOST_TEST((result.termination != Termination::kIterationLimit));
    }
    violation += result.violation;
  }
  BOOST_TEST(naive.consistency_error(after) < 1e-12);
  BOOST_TEST(naive.total_excess(after, before) <= violation + kSolverRounding);
  BOOST_TEST(violation <= tolerance * cut.size.payoff_scale + kSolverRounding);
  if (settings.objective == Objective::kWelfare) {
    BOOST_TEST(naive.welfare(after) >= naive.welfare(before) - kSolverRounding);
  }
  return whole;
}

/// The best plan at tight tolerances, and each method against it.
void check_each_method(const CutGame& cut, const NaiveGame& naive) {
  const double range = cut.size.payoff_range;
  const Refined best = refine_safely(cut, naive, {.method = "lp", .tolerance = 1e-8}, 1e-10);
  BOOST_TEST(best.converged);
  for (const char* method : kMethods) {
    for (const std::int64_t limit : {1, 40, 200'000}) {
      BOOST_TEST_INFO_SCOPE(method << " for " << limit);
      const SolverSettings settings{.method = method, .max_iterations = limit};
      const Refined result = refine_safely(cut, naive, settings);
      BOOST_TEST(result.upper_bound >= best.welfare - 1e-8 * range);
      if (limit == 200'000) BOOST_TEST(result.converged);
      if (result.converged) {
        BOOST_TEST(result.welfare >= best.welfare - settings.tolerance * range);
      }
    }
  }
}

/// A plan of a game without chance in which obeying pays: mostly the sum of three equilibria, each
/// best for other weights. A product of strategies leaves no coarse trigger any slack.
WholePlan correlated_plan(int seed) {
  WholePlan mixture;
  const auto mix_in = [&](const CutGame& whole, const Table& table, double share) {
    WholePlan plan;
    add_entries(plan, whole.trunk(), whole.blueprint->table(whole.trunk()));
    add_entries(plan, whole.subgames.at(0), table);
    for (const auto& [pair, probability] : plan) mixture[pair] += share * probability;
  };
  for (const WelfareWeights& weights : {WelfareWeights{{1, 0}}, {{0, 1}}, {{1, 1}}}) {
    const CutGame whole(random_game(seed), uniform_blueprint(), 0, BoundsKind::kPooled,
                        Concept::kEfce, weights);
    SolveCallbacks callbacks;
    mix_in(whole, refine(whole.problem(0, Mode::kSolve), {}, {.method = "lp"}, callbacks).table,
           0.33);
  }
  const CutGame whole = CutGame::random(seed, 0);
  std::mt19937_64 random(seed);
  const Region& region = whole.subgames.at(0);
  mix_in(whole, random_table(region, whole.blueprint->table(region), random), 0.01);
  return mixture;
}

std::unique_ptr<Blueprint> as_blueprint(const WholePlan& plan) {
  std::vector<PlanRow> rows;
  for (const auto& [pair, probability] : plan) rows.push_back({pair, probability});
  return std::make_unique<ListedBlueprint>(std::move(rows), "plan.csv");
}

int count_trunk_triggers_with_slack(const NaiveGame& naive, const WholePlan& plan, int depth) {
  const NaiveGame::Owners owners = naive.cut(depth);
  int count = 0;
  for (const Player player : naive.players()) {
    for (const auto& [trigger, gain] : naive.gains(plan, player)) {
      if (owners[player].at(trigger.infoset) == kInTrunk && gain < -0.01 && gain > -kInfinity)
        ++count;
    }
  }
  return count;
}

Refinement refine_first(const CutGame& cut, const SolverSettings& settings,
                        SolveCallbacks& callbacks) {
  return refine(cut.problem(0, with_objective(Mode::kRefine, settings.objective)), {}, settings,
                callbacks);
}

struct ScalarKernels {
  ScalarKernels() { regret::use_scalar_kernels(true); }
  ~ScalarKernels() { regret::use_scalar_kernels(false); }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(refine_test)

BOOST_AUTO_TEST_CASE(each_method_is_fully_safe_wherever_it_stops_and_its_bound_is_true) {
  for (const int seed : random_seeds(24)) {
    const NaiveGame naive(*random_game(seed));
    for (const int depth : {seed % 2, 2, 3 + seed % 4}) {
      for (const BoundsKind bounds : {BoundsKind::kPooled, BoundsKind::kPaper}) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth << ", "
                                      << (bounds == BoundsKind::kPooled ? "pooled" : "paper"));
        check_each_method(CutGame::random(seed, depth, bounds), naive);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(so_it_is_under_each_concept_and_for_any_weights) {
  for (const int seed : random_seeds(24)) {
    for (const Concept solution_concept : kConcepts) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", concept " << static_cast<int>(solution_concept));
      const CutGame cut(random_game(seed), random_blueprint(seed), seed % 5,
                        seed % 2 == 0 ? BoundsKind::kPooled : BoundsKind::kPaper, solution_concept,
                        random_weights(seed));
      check_each_method(cut, cut.naive());
    }
  }
}

BOOST_AUTO_TEST_CASE(so_it_is_from_a_correlated_blueprint_whose_triggers_have_slack) {
  std::map<Concept, int> with_slack;
  for (int seed = 2; seed < 80; ++seed) {
    if (CutGame::random(seed, 0).subgames.empty()) continue;
    const WholePlan plan = correlated_plan(seed);
    for (const Concept solution_concept : kConcepts) {
      for (const int depth : {1, 2, 3}) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", concept " << static_cast<int>(solution_concept)
                                      << ", depth " << depth);
        // Weights against a player use up all the slack that the player is given.
        const CutGame cut(random_game(seed), as_blueprint(plan), depth,
                          seed % 2 == 0 ? BoundsKind::kPooled : BoundsKind::kPaper,
                          solution_concept,
                          depth == 2 ? random_weights(seed) : WelfareWeights{{-1, -1}});
        const NaiveGame naive = cut.naive();
        const int triggers = count_trunk_triggers_with_slack(naive, plan, depth);
        if (triggers == 0) continue;
        with_slack[solution_concept] += triggers;
        check_each_method(cut, naive);
      }
    }
  }
  for (const Concept solution_concept : kConcepts) BOOST_TEST(with_slack[solution_concept] >= 100);
}

BOOST_AUTO_TEST_CASE(a_plan_without_an_objective_is_safe_wherever_it_stops) {
  for (const int seed : random_seeds(24)) {
    for (const Concept solution_concept : kConcepts) {
      const CutGame cut(random_game(seed), random_blueprint(seed), seed % 4, BoundsKind::kPooled,
                        solution_concept);
      const NaiveGame naive = cut.naive();
      for (const std::int64_t start : {1, 2, 3}) {
        for (const std::int64_t limit : {1, 2000}) {
          BOOST_TEST_INFO_SCOPE("seed " << seed << ", concept "
                                        << static_cast<int>(solution_concept) << ", start " << start
                                        << " for " << limit);
          refine_safely(cut, naive,
                        {.objective = Objective::kNone, .max_iterations = limit, .seed = start});
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(refining_again_loses_no_welfare_and_raises_no_bound) {
  for (const int seed : random_seeds(24)) {
    const CutGame cut(seed % 2 == 0 ? random_game(seed) : random_game_with_twins(seed),
                      uniform_blueprint(), 0);
    if (cut.subgames.empty()) continue;
    const Region& region = cut.subgames[0];
    const Problem problem = cut.problem(0);
    SolveCallbacks callbacks;
    const Refinement first =
        refine(problem, {}, {.method = "regret", .tolerance = 1e-2}, callbacks);
    for (const char* method : kMethods) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << method);
      const SolverSettings tighter{.method = method, .tolerance = 1e-9, .max_iterations = 2};
      const Refinement again = refine(problem, {}, tighter, callbacks, &first);
      BOOST_TEST(again.welfare >= first.welfare - kSolverRounding);
      BOOST_TEST(again.upper_bound <= first.upper_bound + kSolverRounding);
      const Refinement safer = refine(problem, {.tolerance = 1e-9}, tighter, callbacks, &first);
      BOOST_TEST(safer.violation <= 1e-9 * problem.unit());
      for (const Refinement& result : {again, safer})
        BOOST_CHECK_SMALL(result.welfare - cut.welfare(region, result.table), kSolverRounding);
    }
  }
}

BOOST_FIXTURE_TEST_CASE(scalar_kernels_converge, ScalarKernels) {
  BOOST_TEST(regret::lane_count(sizeof(double)) == 1);
  for (const int seed : random_seeds(24)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const CutGame cut = CutGame::random(seed, seed % 4);
    const NaiveGame naive(*cut.game);
    BOOST_TEST(refine_safely(cut, naive, {.method = "regret"}).converged);
  }
}

BOOST_AUTO_TEST_CASE(a_solver_that_is_stopped_again_and_again_gives_the_same_bits) {
  const CutGame cut = CutGame::battleship(5, jittered_blueprint(0.5, 1), 4);
  std::vector<SolverSettings> all{{.objective = Objective::kNone, .max_iterations = 700}};
  for (const SolverType& type : solver_types())
    all.push_back({.method = std::string(type.name), .max_iterations = 700});
  std::size_t with_checkpoints = 0;
  for (const SolverSettings& settings : all) {
    BOOST_TEST_INFO_SCOPE(settings.method);
    Steering steering;
    const Refinement straight = refine_first(cut, settings, steering);
    steering.stops = true;
    Refinement resumed = refine_first(cut, settings, steering);
    BOOST_REQUIRE(resumed.stopped);
    if (!steering.state) continue;
    ++with_checkpoints;
    for (int stops = 0; resumed.stopped && stops < settings.max_iterations; ++stops) {
      resumed = refine_first(cut, settings, steering);
    }
    check_same_bits(resumed, straight);
  }
  // Self-play, regret matching and PDHG at least.
  BOOST_TEST(with_checkpoints >= 3);
}

BOOST_AUTO_TEST_CASE(threads_that_share_a_large_subgame_give_the_same_bits) {
  const CutGame cut = CutGame::battleship(5, jittered_blueprint(0.5, 1), 2);
  BOOST_REQUIRE(cut.subgames[0].layout.own_entries() > 400'000);
  for (const SolverType& type : solver_types()) {
    BOOST_TEST_INFO_SCOPE(type.name);
    const SolverSettings settings{.method = std::string(type.name), .max_iterations = 70};
    Steering steering;
    const Refinement alone = refine_first(cut, settings, steering);
    steering.thread_count = 2;
    check_same_bits(refine_first(cut, settings, steering), alone);
  }
}

BOOST_AUTO_TEST_CASE(a_search_whose_only_solver_gives_up_ends_in_numerical_trouble) {
  int searched = 0;
  for (const int seed : random_seeds(5)) {
    const CutGame cut = CutGame::random(seed, 0);
    if (cut.subgames.empty()) continue;
    SolveCallbacks callbacks;
    // No gap is below this tolerance.
    const Refinement result = refine(cut.problem(0, Mode::kRefine), {},
                                     {.method = "simplex", .tolerance = -1e9}, callbacks);
    BOOST_TEST((result.termination == Termination::kNumericalTrouble));
    ++searched;
  }
  BOOST_TEST(searched > 0);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
