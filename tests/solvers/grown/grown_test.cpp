// A grown diagram gives true plans that are safe, reaches the optimum at depth 0, and proves no
// bound below it.
#include <numeric>
#include <utility>

#include <boost/test/unit_test.hpp>

#include "model/size/limits.hpp"
#include "solvers/refine.hpp"
#include "tests/support/small_games.hpp"
#include "tests/support/steering.hpp"

namespace efce::test {
namespace {

struct GrownPlan {
  WholePlan plan;
  /// The bound on the whole game's welfare.
  double upper_bound = 0;
};

/// Refines every subgame, and holds each table to the mixture that comes with it.
GrownPlan grow_all(const CutGame& cut, Mode mode, DiagramUse use = DiagramUse::kGrown,
                   const SolverSettings& settings = {}, const SafetySettings& safety = {}) {
  GrownPlan grown{.upper_bound =
                      welfare_of(cut.trunk(), cut.blueprint->table(cut.trunk()), cut.weights)};
  grown.plan = assemble(cut, [&](auto subgame) {
    const Region& region = cut.subgames[subgame];
    SolveCallbacks callbacks;
    const Refinement result = refine(cut.problem(subgame, mode, use), safety, settings, callbacks);
    BOOST_TEST(result.iterations <= settings.max_iterations);
    if (settings.max_iterations == SolverSettings().max_iterations)
      BOOST_TEST((result.converged() || result.termination == Termination::kNoBetterProfile));
    if (result.method == kGrownMethod || !result.mixture.empty()) {
      BOOST_TEST(
          worst_mismatch(region, result.mixture, cut.blueprint->table(region), result.table).error <
          1e-12);
    }
    grown.upper_bound += result.upper_bound;
    return result.table;
  });
  return grown;
}

/// Each player has one of `types` secret types, and then they move once each, in the open.
class BayesianGame final : public Game {
 public:
  BayesianGame(int players, int types, int seed)
      : players_(players), types_(types), seed_(extend_key(0, seed)) {}

  [[nodiscard]] int player_count() const override { return players_; }
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<Play>(*this);
  }

 private:
  struct Play final : MultiplayerState {
    explicit Play(const BayesianGame& rules) : game(rules) {}
    [[nodiscard]] int action_count() const override {
      if (mover() < 0) return game.types_;
      if (mover() == game.players_) return 0;
      return mover() == 0 ? 3 : 2;
    }
    void apply(int action) override { moves.push_back(action); }
    void undo() override { moves.pop_back(); }
    [[nodiscard]] Player player() const override { return mover() < 0 ? kChancePlayer : mover(); }
    [[nodiscard]] double chance_probability(int /*action*/) const override {
      return 1.0 / game.types_;
    }
    [[nodiscard]] Key infoset() const override {
      return std::accumulate(moves.begin() + game.players_, moves.end(), Key(moves[mover()]),
                             extend_key);
    }
    void write_payoffs(std::span<double> all) const override {
      Key key = game.seed_;
      for (const int move : moves) key = extend_key(key, move);
      for (const Player player : players_of(game))
        all[player] = unit_interval(std::exchange(key, extend_key(key, 0)));
    }
    /// It is negative while the types are drawn.
    [[nodiscard]] Player mover() const { return static_cast<Player>(moves.size()) - game.players_; }

    const BayesianGame& game;
    std::vector<int> moves;
  };

  int players_;
  int types_;
  Key seed_;
};

CutGame poker(int cards, int depth = 0) {
  return {built_in_game("kuhn", {{"cards", cards}, {"rake", 0.1}}), jittered_blueprint(0.5, 1),
          depth};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(grown_test)

BOOST_AUTO_TEST_CASE(at_depth_0_the_optimum_is_that_of_brute_force) {
  for_each_small_game(100, [](const NaiveGame& naive, int seed) {
    const CutGame cut = CutGame::random(seed, 0);
    const double scale = cut.size.payoff_scale;
    for (const Mode mode : {Mode::kRefine, Mode::kSolve}) {
      const double best = feasible_plans(naive, cut, mode).best_welfare();
      const GrownPlan grown = grow_all(cut, mode);
      BOOST_CHECK_SMALL(naive.welfare(grown.plan) - best, 1e-4 * scale);
      BOOST_TEST(grown.upper_bound >= best - 1e-7 * scale);
      BOOST_CHECK_SMALL(PureProfiles(naive).distance_to(grown.plan), 1e-7);
    }
  });
}

BOOST_AUTO_TEST_CASE(with_several_types_it_is_that_of_the_full_diagram_under_every_concept) {
  int loose_bounds = 0;
  for (int seed = 0; seed < 42; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const int players = seed < 30 ? 2 : 3;
    WelfareWeights weights = random_weights(seed / 3);
    weights.of.resize(players, 0.5);
    const CutGame cut(std::make_unique<BayesianGame>(players, 5 - players + seed % 2, seed),
                      random_blueprint(seed), 0, BoundsKind::kPooled, kConcepts.at(seed % 3),
                      weights);
    const NaiveGame naive = cut.naive();
    // A solve with a trigger before the game is kept whole, which these games are anyway.
    for (const Mode mode : {Mode::kRefine, Mode::kSolve}) {
      const double best =
          naive.welfare(grow_all(cut, mode, DiagramUse::kFull,
                                 {.method = "simplex", .tolerance = 1e-8}, {.tolerance = 1e-9})
                            .plan);
      const GrownPlan grown = grow_all(cut, mode);
      BOOST_TEST(naive.welfare(grown.plan) >= best - 1e-4);
      BOOST_TEST(grown.upper_bound >= best - 1e-7);
      if (grown.upper_bound < best + 1e-3) continue;
      ++loose_bounds;
      BOOST_TEST(grow_all(cut, mode, DiagramUse::kGrownThenFull).upper_bound <= best + 2e-4);
    }
  }
  BOOST_TEST(loose_bounds > 0);
}

BOOST_AUTO_TEST_CASE(under_a_cut_the_plan_is_true_and_fully_safe_wherever_it_stops) {
  for_each_small_game(60, [](const NaiveGame& naive, int seed) {
    const int depth = 1 + seed % 4;
    const CutGame cut = CutGame::random(seed, depth);
    const WholePlan blueprint = blueprint_of(cut);
    const double best =
        naive.welfare(grow_all(cut, Mode::kRefine, DiagramUse::kFull,
                               {.method = "lp", .tolerance = 1e-8}, {.tolerance = 1e-10})
                          .plan);
    const PureProfiles profiles = plans_with_trunk(naive, cut, depth);
    for (const std::int64_t limit : {1, 150, 200'000}) {
      BOOST_TEST_INFO_SCOPE("for " << limit);
      const GrownPlan grown =
          grow_all(cut, Mode::kRefine, DiagramUse::kGrown, {.max_iterations = limit});
      BOOST_CHECK_SMALL(profiles.distance_to(grown.plan), 1e-7);
      BOOST_TEST(naive.total_excess(grown.plan, blueprint) <= 1e-5 * cut.size.payoff_scale);
      BOOST_TEST(naive.welfare(grown.plan) >= naive.welfare(blueprint) - 1e-10);
      BOOST_TEST(grown.upper_bound >= best - 1e-7 * cut.size.payoff_scale);
    }
  });
}

BOOST_AUTO_TEST_CASE(without_an_objective_it_finds_an_equilibrium) {
  const CutGame cut = poker(8);
  const NaiveGame naive = cut.naive();
  const WholePlan plan = grow_all(cut, Mode::kFindEquilibrium).plan;
  BOOST_TEST(naive.total_gain(plan) <= 1e-5 * cut.size.payoff_scale);
}

BOOST_AUTO_TEST_CASE(threads_and_stops_change_no_bit) {
  // The first game goes on to its full diagram, and the second is too large for the simplex method.
  const std::array cuts{whole_game("trade", {{"values", 4}}), poker(16)};
  const std::array uses{DiagramUse::kGrownThenFull, DiagramUse::kGrown};
  for (const auto i : indices(cuts.size())) {
    const Problem problem = cuts.at(i).problem(0, Mode::kSolve, uses.at(i));
    const SolverSettings settings{.max_iterations = i == 0 ? 30'000 : 2'400};
    Steering steering;
    const Refinement straight = refine(problem, {}, settings, steering);
    BOOST_TEST(straight.converged() == (i == 0));
    steering.thread_count = 2;
    check_same_bits(refine(problem, {}, settings, steering), straight);

    steering = {};
    steering.stops = true;
    Refinement resumed;
    int stops = 0;
    // The simplex method saves nothing, so a stop within it would only repeat.
    for (std::optional<Bytes> before; stops == 0 || resumed.stopped; ++stops) {
      before = steering.state;
      resumed = refine(problem, {}, settings, steering);
      steering.stops = steering.state != before;
    }
    BOOST_TEST(stops > 20);
    check_same_bits(resumed, straight);
  }
}

BOOST_AUTO_TEST_CASE(refining_again_keeps_the_better_plan_with_its_mixture) {
  const CutGame cut = poker(7, 3);
  for (const auto subgame : indices(cut.subgames.size())) {
    const Region& region = cut.subgames[subgame];
    const Problem problem = cut.problem(subgame, Mode::kRefine, DiagramUse::kGrown);
    SolveCallbacks callbacks;
    const Refinement first = refine(problem, {}, {}, callbacks);
    for (const double tolerance : {1e-5, 1e-8}) {
      const Refinement again =
          refine(problem, {.tolerance = tolerance}, {.max_iterations = 3}, callbacks, &first);
      BOOST_TEST(again.upper_bound <= first.upper_bound + 1e-12);
      if (tolerance == 1e-5) BOOST_TEST(again.welfare >= first.welfare - 1e-12);
      BOOST_TEST(
          worst_mismatch(region, again.mixture, cut.blueprint->table(region), again.table).error <
          1e-12);
    }
  }
}

BOOST_AUTO_TEST_CASE(auto_grows_only_what_is_large) {
  const auto use_for = [](const CutGame& cut, DiagramKind kind = DiagramKind::kAuto) {
    return choose_diagram(cut.subgames.at(0), MediatorKind::kSealed, kind, limits::kFlows)
        .value_or(DiagramChoice{})
        .use;
  };
  BOOST_TEST((use_for(poker(3)) == DiagramUse::kFull));
  BOOST_TEST((use_for(whole_game("goofspiel", {{"ranks", 4}})) == DiagramUse::kFull));
  BOOST_TEST((use_for(poker(8)) == DiagramUse::kGrownThenFull));
  BOOST_TEST((use_for(poker(8, 3)) == DiagramUse::kFull));
  BOOST_TEST((use_for(poker(40)) == DiagramUse::kGrown));
  BOOST_TEST((use_for(poker(3), DiagramKind::kGrown) == DiagramUse::kGrown));
  BOOST_TEST((use_for(CutGame::random(2, 0), DiagramKind::kGrown) == DiagramUse::kFull));
  BOOST_TEST(
      !choose_diagram(poker(8).subgames[0], MediatorKind::kSealed, DiagramKind::kFull, 1000));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
