// The installed headers' jobs and results: in memory, in a folder, and stopped.
#include <cmath>
#include <stdexcept>
#include <thread>

#include <boost/test/unit_test.hpp>

#include "efce/efce.hpp"
#include "io/efg/efg.hpp"
#include "model/game/registry.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/random_game.hpp"
#include "tests/support/results.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {
namespace {

namespace fs = std::filesystem;

Job battleship() {
  return Job("battleship", {{"width", 4}, {"shots", 3}}).set("subgames.rounds", 1);
}

/// Each action is as likely as its number, counted from 1.
std::vector<double> rising(const State& state) {
  const int count = state.action_count();
  std::vector<double> probabilities(count);
  for (int action = 0; action < count; ++action)
    probabilities[action] = 2.0 * (action + 1) / (count * (count + 1));
  return probabilities;
}

template <typename Expected = InputError>
void check_throws(const std::function<void()>& work, const std::string& cause) {
  std::string message = "nothing was thrown";
  try {
    work();
  } catch (const Expected& error) {
    message = error.what();
  }
  BOOST_TEST(message.find(cause) != std::string::npos, message << ", and not: " << cause);
}

/// Its rules can be swapped, or made to throw.
struct Fickle final : Game {
  std::shared_ptr<const Game> rules = random_game(5);
  [[nodiscard]] std::unique_ptr<State> start() const override {
    if (!rules) throw std::out_of_range("no rules");
    return rules->start();
  }
};

void check_refused(const Job& job, const std::string& cause, const Options& options = {}) {
  check_throws([&] { static_cast<void>(job.run(options)); }, cause);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(library_test)

BOOST_AUTO_TEST_CASE(a_run_in_memory_writes_nothing_and_has_the_bits_of_a_run_folder) {
  const TempFolder folder;
  const fs::path before = fs::current_path();
  fs::current_path(folder.path());
  const Result held = battleship().set("blueprint.kind", "jittered").run({.threads = 2});
  BOOST_TEST((fs::is_empty(folder.path()) && held.folder().empty()));
  const auto file = folder.write("job.yaml",
                                 "{game: {name: battleship, width: 4, shots: 3}, blueprint: {kind: "
                                 "jittered}, subgames: {rounds: 1}}");
  const Summary summary = run(file, {.threads = 1});
  const Result stored = Result::open("runs/job");
  fs::current_path(before);

  BOOST_TEST((held.summary().fully_safe && held.summary().complete));
  BOOST_TEST(held.summary().welfare.refined == summary.welfare.refined);
  BOOST_TEST(held.summary().welfare.upper_bound == summary.welfare.upper_bound);
  BOOST_TEST(held.summary().safety.total_excess == summary.safety.total_excess);
  BOOST_TEST((plan_of(held) == plan_of(stored)));
  BOOST_TEST((plan_of(Job::from_file(file).run()) == plan_of(stored)));
  BOOST_REQUIRE(held.subgames().size() == 16 && stored.subgames().size() == 16);
  for (std::size_t i = 0; i < 16; ++i) {
    const auto row = [&](const Result& result) {
      const SubgameSummary& s = result.subgames()[i];
      return std::tuple(s.subgame, s.label, s.entries, s.reach, s.refined_welfare, s.upper_bound,
                        s.iterations, s.converged, s.method);
    };
    BOOST_TEST((row(held) == row(stored)));
  }
}

BOOST_AUTO_TEST_CASE(any_game_and_policy_give_a_safe_plan_in_memory_and_the_same_in_a_folder) {
  for (const int seed : random_seeds(16)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const std::shared_ptr<const Game> game = random_game(seed);
    const NaiveGame naive(*game);
    Job job = Job(game).set_blueprint(rising);
    const WholePlan blueprint = plan_of(job.set("subgames.depth", kRandomGameDepth).run());
    const Result result = job.set("subgames.depth", seed % 4).run();
    const WholePlan plan = plan_of(result);
    BOOST_TEST(plan.size() == naive.situations().size());
    BOOST_TEST(naive.consistency_error(plan) < 1e-12);
    BOOST_TEST(naive.total_excess(plan, blueprint) <= result.summary().safety.allowed);
    BOOST_CHECK_SMALL(naive.welfare(plan) - result.summary().welfare.refined, 1e-10);
    for (const auto& [situation, probability] : plan) {
      BOOST_TEST(result.entry(situation) == probability);
      if (situation.size() == 2)
        BOOST_TEST(result.entry(situation[0], situation[1]) == probability);
    }

    const TempFolder folder;
    BOOST_TEST((plan_of(job.run({.output = folder / "run"})) == plan));
    // The folder needs neither the object nor the policy.
    BOOST_TEST(run(folder / "run").subgames.refined_now == 0);

    const Result solved = job.solve();
    BOOST_TEST(naive.total_gain(plan_of(solved)) <= solved.summary().safety.allowed);
  }
}

BOOST_AUTO_TEST_CASE(a_folder_keeps_an_objects_labels_and_says_how_another_job_differs) {
  const TempFolder folder;
  const std::shared_ptr<const Game> game = parse_efg(R"(EFG 2 R "" { "A" "B" }
    p "" 1 0 "né  \"x\" \\" { "→" "b\\" } 0
    t "" 1 "" { 1, 0.1 }
    t "" 2 "" { 0, 0 })",
                                                     "game.efg");
  const Options options{.output = folder / "run"};
  const Advice advice = Job(game).set("subgames.depth", 0).run(options).advice();
  BOOST_TEST(advice.infoset_name == "né  \"x\" \\");
  BOOST_TEST((advice.infoset == 0 && advice.moves.at(0).label == "→" &&
              advice.moves.at(1).label == "b\\"));
  check_refused(Job(game).set("subgames.depth", 1),
                "another job: subgames.depth is 0 there and 1 here. ", options);
  check_refused(Job(random_game(3)).set("subgames.depth", 0), "game.path names other contents",
                options);
}

BOOST_AUTO_TEST_CASE(advice_is_the_ratio_of_entries_and_starts_from_the_policy) {
  const Result result = battleship().set_blueprint(rising).run();
  BOOST_CHECK_SMALL(result.advice().moves.at(3).refined.value() - 0.4, 1e-14);
  const Advice advice = result.advice({"p0", "p1", "s2", "s3"});
  BOOST_TEST((advice.player == 0 && advice.subgame != kInTrunk && !advice.payoffs));
  const Advice before = result.advice({"p0", "p1", "s2"});
  double total = 0;
  for (int action = 0; action < std::ssize(advice.moves); ++action) {
    const double entry = result.entry({advice.infoset, action + 1}, {before.infoset, 4});
    BOOST_CHECK_SMALL(advice.moves[action].refined.value() * advice.refined_reach - entry, 1e-15);
    total += advice.moves[action].refined.value();
  }
  BOOST_CHECK_SMALL(total - 1, 1e-14);
  BOOST_TEST(result.advice({"p0", "p1", "s1"}).payoffs.value()[1] == -2);
}

BOOST_AUTO_TEST_CASE(each_method_can_be_named) {
  for (const auto& [method, recorded] :
       {std::pair("pdhg", "pdhg"), {"simplex", "clp"}, {"regret", "regret"}}) {
    const Result result = battleship().set("solver.method", method).run();
    BOOST_TEST(result.summary().subgames.converged == 16);
    BOOST_TEST(result.subgames().front().method == recorded);
    BOOST_CHECK_SMALL(result.summary().welfare.refined + 0.84375, 3e-4);
  }
}

BOOST_AUTO_TEST_CASE(progress_comes_on_the_callers_thread_and_can_stop_a_run) {
  const TempFolder folder;
  const auto caller = std::this_thread::get_id();
  std::vector<std::string_view> stages;
  const auto watch = [&](const Progress& progress) {
    BOOST_TEST((std::this_thread::get_id() == caller));
    if (progress.done == progress.total) stages.push_back(progress.stage);
    return true;
  };
  const WholePlan plan = plan_of(battleship().run({.on_progress = watch}));
  stages.erase(std::unique(stages.begin(), stages.end()), stages.end());
  BOOST_TEST(
      (stages == std::vector<std::string_view>{"cutting", "measuring", "refining", "validating"}));

  const auto stop = [](const Progress& progress) { return progress.stage != "validating"; };
  for (const fs::path& output : {fs::path(), folder / "run"}) {
    check_throws<IncompleteError>(
        [&] { static_cast<void>(battleship().run({.output = output, .on_progress = stop})); },
        "stopped while validating");
  }
  BOOST_CHECK_THROW(Result::open(folder / "run"), IncompleteError);
  BOOST_TEST(Job::from_file(folder / "run/job.yaml")
                 .run({.output = folder / "run"})
                 .summary()
                 .subgames.refined_now == 0);
  BOOST_TEST((plan_of(Result::open(folder / "run")) == plan));
}

BOOST_AUTO_TEST_CASE(a_long_solve_is_stopped_by_a_callbacks_own_exception) {
  Job job("battleship", {{"width", 5}, {"shots", 3}});
  job.set("blueprint.kind", "jittered")
      .set("solver", "{method: regret, tolerance: 1e-12, max_iterations: 2e9}")
      .set("safety.tolerance", 1e-12)
      .set("subgames.depth", 0);
  const auto impatient = [](const Progress& progress) -> bool {
    if (progress.solver && progress.solver->iterations > 0) throw std::out_of_range("enough");
    return true;
  };
  check_throws<std::out_of_range>([&] { static_cast<void>(job.run({.on_progress = impatient})); },
                                  "enough");
}

BOOST_AUTO_TEST_CASE(a_game_that_changes_or_throws_gives_an_error_and_never_a_wrong_answer) {
  const TempFolder folder;
  const auto game = std::make_shared<Fickle>();
  const Job job = Job(game).set("subgames.depth", 0);
  const Result result = job.run();
  game->rules = random_game(6);
  check_throws([&] { static_cast<void>(result.entries(0)); }, "the game has changed");

  game->rules = nullptr;
  for (const fs::path& output : {fs::path(), folder / "run"}) {
    check_throws<std::out_of_range>(
        [&] {
          try {
            static_cast<void>(job.run({.output = output}));
          } catch (const SystemError& error) {
            std::rethrow_if_nested(error);
          }
        },
        "no rules");
  }
}

BOOST_AUTO_TEST_CASE(an_object_that_is_too_large_for_a_folder_is_refused_at_once) {
  const TempFolder folder;
  const Parameters huge{
      {"width", 3}, {"height", 3}, {"ship_length", 2}, {"shots", 4}, {"loss_multiplier", 2}};
  const Job job = Job(find_game_type("battleship")->make(huge)).set("subgames.rounds", 1);
  check_refused(job, "would be over 1 MB: add the game with register_game",
                {.output = folder / "run", .max_memory = 4'000'000});
  BOOST_TEST(fs::is_empty(folder.path()));
}

BOOST_AUTO_TEST_CASE(a_solve_that_falls_short_has_its_plan_and_its_folder_goes_on) {
  const TempFolder folder;
  const Job job = battleship().set("solver", "{method: regret, max_iterations: 2}");
  for (const fs::path& output : {fs::path(), folder / "solve"}) {
    const auto has_a_plan = [](const UnfinishedSolveError& error) {
      return !error.result.summary().complete && error.result.entry({}, {}) == 1;
    };
    BOOST_CHECK_EXCEPTION(static_cast<void>(job.solve({.output = output})), UnfinishedSolveError,
                          has_a_plan);
  }
  const Result solved = Job::from_file(folder / "solve").set("solver", "null").run();
  BOOST_TEST(solved.folder() == folder / "solve");
  BOOST_CHECK_SMALL(solved.summary().welfare.refined + 0.7035175879, 3e-4);
}

BOOST_AUTO_TEST_CASE(whole_numbers_and_paths_are_set_exactly) {
  const TempFolder folder;
  const fs::path output = folder / "[a] \"b\": #c";
  Job job =
      battleship().set("blueprint.kind", "jittered").set("blueprint.seed", 9'007'199'254'740'993);
  BOOST_TEST(job.set_path("output", output).run().folder() == output);
  BOOST_TEST(read_file(output / "job.yaml").find("seed: 9007199254740993") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(warnings_reach_the_caller) {
  std::string warnings;
  const Result result =
      battleship()
          .set("solver", "{method: regret, max_iterations: 1}")
          .run({.on_warning = [&](const std::string& warning) { warnings += warning; }});
  BOOST_TEST(result.summary().fully_safe);
  BOOST_TEST(warnings.find("did not converge") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_bad_job_is_refused_with_its_place_and_cause) {
  const std::shared_ptr<const Game> game = random_game(5);
  check_refused(Job("chess"), "game.name must be one of battleship");
  check_refused(Job("battleship", {{"width", 3.5}}),
                "'game.width=3.5': game.width must be a whole number");
  check_refused(battleship().set("solver.metod", "lp"), "unknown key 'metod'");
  check_refused(battleship().set("solver.tolerance", NAN), "solver.tolerance must be");
  check_refused(Job(game).set("subgames.rounds", 1), "the game has no rounds");
  check_refused(Job(game).set("game.width", 3), "is an object");
  check_refused(Job::from_file("absent.yaml"), "absent.yaml: no such file");
  check_throws([] { const Job job(std::shared_ptr<const Game>{}); }, "null");
  const auto careless = [](const State& state) {
    return state.player() == 0 ? rising(state) : std::vector{0.5, 0.5};
  };
  check_refused(battleship().set_blueprint(careless),
                "after the moves 'p0', the policy gives [0.5, 0.5], which are not 4");
  check_refused(Job("battleship", {{"width", 6}, {"shots", 3}}).set("subgames.rounds", 2),
                "name an output", {.max_memory = 55'000'000});
}

BOOST_AUTO_TEST_CASE(a_bad_question_is_refused_and_so_is_a_folder_that_has_changed) {
  const TempFolder folder;
  const Result stale = battleship().run({.output = folder / "run"});
  const Result result =
      battleship().set("blueprint.kind", "jittered").run({.output = folder / "run", .fresh = true});
  check_throws<ValidationError>([&] { static_cast<void>(stale.entries(0)); },
                                "has changed since it was opened");

  const std::int64_t first = result.advice({"p0", "p1", "s2", "s3"}).infoset;
  const std::int64_t elsewhere = result.advice({"p0", "p1", "s3", "s2", "s0"}).infoset;
  check_throws(
      [&] {
        static_cast<void>(result.entry({first, 1}, {elsewhere, 1}));
      },
      "not relevant");
  check_throws([&] { static_cast<void>(result.entry({1, 5}, {})); }, "no action 5");
  check_throws([&] { static_cast<void>(result.entry({1, 0}, {})); }, "no action 0");
  check_throws(
      [&] {
        static_cast<void>(result.entry({}, {999'999, 1}));
      },
      "player 2 has no infoset");
  check_throws([&] { static_cast<void>(result.entries(16)); }, "no subgame 16");
  check_throws(
      [&] {
        static_cast<void>(result.advice({"p0", "s1"}));
      },
      "move 2: 's1' is not a move");
  check_throws([&] { Result::open(folder.path()); }, "not a run folder");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
