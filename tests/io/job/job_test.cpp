// Job files: defaults, refusals, overrides, and the texts made from the table of options.
#include "io/job/job.hpp"

#include <cstdlib>
#include <random>

#include "tests/io/refusal.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {
namespace {

const MethodNames kMethods{"auto", "lp", "regret"};
const std::string kGame = "game: {name: battleship, width: 4, shots: 3}\n";

JobSpec job_from(const std::string& text, const std::vector<std::string>& overrides = {}) {
  return parse_job(text, "jobs/main.yaml", {.methods = kMethods, .overrides = overrides});
}

}  // namespace

BOOST_AUTO_TEST_SUITE(job_test)

BOOST_AUTO_TEST_CASE(a_game_alone_gets_every_default) {
  const JobSpec job = job_from(kGame);
  const Parameters expected{
      {"width", 4}, {"height", 1}, {"ship_length", 1}, {"shots", 3}, {"loss_multiplier", 2}};
  BOOST_TEST((job.game.parameters == expected));
  BOOST_TEST(name_of(job.blueprint.kind) == "uniform");
  BOOST_TEST(!job.depth);
  BOOST_TEST(job.safety.tolerance == SafetySettings{}.tolerance);
  BOOST_TEST(job.solver.max_iterations == 200'000);
  BOOST_TEST(!job.solver.max_seconds);
  BOOST_TEST(job.output == "runs/main");
}

BOOST_AUTO_TEST_CASE(every_key_reaches_its_member) {
  const JobSpec job = job_from(kGame + R"(
blueprint: {kind: jittered, width: 0.25, seed: 7}
subgames: {rounds: 2}
safety: {concept: nfcce, bounds: paper, tolerance: &tight 1e-12}
solver: {method: lp, objective: none, tolerance: *tight, max_iterations: 2e3, max_seconds: 1.5, seed: 9,
         weights: [-1, 2.5e-1]}
output: elsewhere
)");
  BOOST_TEST((job.blueprint.kind == BlueprintKind::kJittered));
  BOOST_TEST(job.blueprint.width == 0.25);
  BOOST_TEST(job.blueprint.seed == 7);
  BOOST_TEST(job.depth.value_or(0) == 6);
  BOOST_TEST((job.safety.bounds == BoundsKind::kPaper));
  BOOST_TEST(job.safety.tolerance == 1e-12);
  BOOST_TEST(job.solver.method == "lp");
  BOOST_TEST((job.solver.objective == Objective::kNone));
  BOOST_TEST(job.solver.tolerance == 1e-12);
  BOOST_TEST(job.solver.max_iterations == 2000);
  BOOST_TEST(job.solver.max_seconds.value_or(0) == 1.5);
  BOOST_TEST(job.solver.seed == 9);
  BOOST_TEST((job.safety.solution_concept == Concept::kNfcce));
  BOOST_TEST((job.solver.weights.of == std::vector{-1.0, 0.25}));
  BOOST_TEST(job.output == "elsewhere");
}

BOOST_AUTO_TEST_CASE(a_job_as_json_has_typed_values_and_reads_back_as_the_same_job) {
  const JobSpec job = parse_job(R"(
game: {name: efg, path: "12"}
blueprint: {kind: plan, path: 'a "b": \c'}
subgames: {depth: 3}
safety: {scale: 1e20}
solver: {weights: [1e-7, 0]}
)",
                                "job.yaml", {kMethods});
  const Json json = job_json(job);
  BOOST_TEST(json["game"]["path"].string().value_or("") == "12");
  BOOST_TEST(json["subgames"]["depth"].integer().value_or(0) == 3);
  BOOST_TEST(json["safety"]["concept"].string().value_or("") == "efce");
  BOOST_TEST(json["safety"]["scale"].number().value_or(0) == 1e20);
  BOOST_TEST(json["solver"]["weights"].item(0).number().value_or(0) == 1e-7);
  BOOST_TEST(json["solver"]["max_seconds"].line() == "null\n");
  BOOST_TEST(job_text(parse_job(json.indented(), "job.yaml", {kMethods})) == job_text(job));
}

BOOST_AUTO_TEST_CASE(input_paths_start_at_the_job_file_and_need_not_exist) {
  const TempFolder folder;
  const JobSpec job = read_job(
      folder.write(
          "a/job.yaml",
          "\xEF\xBB\xBFgame: {name: efg, path: g.efg}\r\nblueprint: {kind: run, path: /r}"),
      {kMethods});
  BOOST_TEST(job.game.path == folder / "a/g.efg");
  BOOST_TEST(job.blueprint.path == "/r");
}

BOOST_AUTO_TEST_CASE(a_leading_tilde_is_the_home_folder) {
  setenv("HOME", "/home/user", 1);
  BOOST_TEST(job_from(kGame + "output: ~/runs/a\n").output == "/home/user/runs/a");
  BOOST_TEST(job_from(kGame + "output: runs/~/a\n").output == "runs/~/a");
}

BOOST_AUTO_TEST_CASE(harmless_forms_change_nothing) {
  for (const std::string& text :
       {"---\n" + kGame + "...\n", kGame + "---\n", kGame + "solver:\nsubgames: {}\n",
        kGame + "solver: {max_seconds: null}", kGame + "solver: {max_seconds: none}",
        kGame + "safety: {concept: efce}", kGame + "solver:\n  weights:\n  - 1.0\n  - '1'"}) {
    BOOST_TEST(job_text(job_from(text)) == job_text(job_from(kGame)));
  }
}

BOOST_AUTO_TEST_CASE(refusals_name_the_line_and_the_choices) {
  const std::vector<Refusal> refusals{
      {"# nothing", 0, "game.name is missing"},
      {"- a\n- b", 1, "must be a map"},
      {"game: battleship", 1, "must be a map"},
      {"game: {name: chess}", 1, "battleship, sheriff"},
      {"\ngame: {name: battleship, width: 4}", 2, "game.shots is missing"},
      {"game: {name: efg}", 1, "game.path is missing"},
      {"game:\n  name: sheriff\n  shots: 1", 3, "name, max_items, max_bribe"},
      {"\ngame: {name: battleship, width: 2, shots: 1, ship_length: 3}", 2, "does not fit"},
      {"game: {name: efg, path: g}\nsubgames: {rounds: 1}", 2, "cut it by depth"},
      {kGame + "solvers: {}", 2, "game, blueprint, subgames, safety, solver, output"},
      {kGame + kGame, 2, "'game' is repeated"},
      {kGame + "solver:\n  seed: 1\n  seed: 1", 4, "'seed' is repeated"},
      {kGame + "solver:\n  method: magic", 3, "one of auto, lp, regret"},
      {kGame + "solver:\n  tolerance:\n  seed: 1", 3, "not empty"},
      {kGame + "solver: {seed: [1]}", 2, "not a list"},
      {kGame + "safety: {concept: ce}", 2, "one of efce, efcce, nfcce"},
      {kGame + "solver: {weights: [0, -0.0]}", 2, "not all 0, not '[0, -0.0]'"},
      {kGame + "solver: {weights: [2, 1]}", 2, "from -1 to 1"},
      {kGame + "solver: {weights: [0,5, 1]}", 2, "a number from -1 to 1"},
      {kGame + "solver: {weights: []}", 2, "a number from -1 to 1"},
      {kGame + "solver: {weights: [1, .nan]}", 2, "a number from -1 to 1"},
      {kGame + "solver: {weights: [[1], 0]}", 2, "a number from -1 to 1"},
      {kGame + "solver: {weights: '[1, 0]'}", 2, "a list with a number"},
      {kGame + "solver: {weights: ['1, 0']}", 2, "a list with a number"},
      {kGame + "solver: {weights: 1}", 2, "a list with a number"},
      {kGame + "solver: {seed: 010}", 2, "octal"},
      {kGame + "solver: {seed: 1.5}", 2, "whole number"},
      {kGame + "solver: {seed:1}", 2, "needs a space"},
      {kGame + "solver: {max_iterations: 0}", 2, "at least 1"},
      {kGame + "solver: {max_seconds: 0}", 2, "or none"},
      {kGame + "solver: {tolerance: .nan}", 2, "from 1e-12 to 1"},
      {kGame + "safety: {tolerance: 0}", 2, "from 1e-12 to 1"},
      {kGame + "blueprint: {kind: jittered, width: 1.5}", 2, "from 0 to 1"},
      {kGame + "blueprint: {kind: jittered, width: 0,5}", 2, "decimal point"},
      {kGame + "blueprint: {width: 0.5}", 2, "kind: uniform"},
      {kGame + "subgames: {rounds: 1, depth: 4}", 2, "not both"},
      {kGame + "output: ''", 2, "a path"},
      {kGame + R"(output: "a\0b")", 2, "a path"},
      {kGame + "output: !env HOME", 2, "tag"},
      {kGame + "output: \"runs/a\nsolver: {method: lp}\n", 0, "quote is never closed"},
      {kGame + R"(output: "C:\my")", 2, "single quotes"},
      {kGame + "solver:\n\tseed: 1", 3, "tabs"},
      {kGame + "solver:\u00A0{seed: 1}", 2, "no-break space"},
      {kGame + "---\n" + kGame, 3, "second YAML document"},
      {",", 1, "stray comma"},
      {"game: &self {name: *self}", 1, "its own anchor"},
      {"game: " + std::string(100'000, '['), 1, "nested deeper"},
      {"output: " + std::string(10'000, 'a'), 1, "longer than the limit"},
      {"a: &a [x,x,x,x,x,x,x,x,x]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a]\n"
       "c: &c [*b,*b,*b,*b,*b,*b,*b,*b,*b]\nd: [*c,*c,*c,*c,*c,*c,*c,*c,*c]",
       4, "aliases"},
  };
  for (const Refusal& bad : refusals)
    check_refused([&] { job_from(bad.text); }, bad.line, bad.cause);
}

BOOST_AUTO_TEST_CASE(overrides_replace_what_they_supersede) {
  const std::string text = kGame + "blueprint: {kind: jittered, seed: 3}\nsubgames: {rounds: 1}\n";
  BOOST_TEST(job_from(text, {"game.shots=2"}).game.parameters.at("shots") == 2);
  BOOST_TEST(job_from(text, {"subgames.depth=3"}).depth.value_or(0) == 3);
  BOOST_TEST(job_from(text, {"subgames.depth=3", "subgames.rounds=2"}).depth.value_or(0) == 6);
  BOOST_TEST(!job_from(text, {"subgames=null"}).depth);
  BOOST_TEST(job_from(text, {"blueprint.kind=jittered"}).blueprint.seed == 3);
  BOOST_TEST(job_from(text, {"blueprint={kind: jittered}"}).blueprint.seed == 1);
  BOOST_TEST(job_from(text, {"blueprint.path=p", "blueprint.kind=plan"}).blueprint.path ==
             "jobs/p");
  BOOST_TEST(job_from(text, {"game.name=efg", "game.path=g", "subgames.depth=1"}).game.name ==
             "efg");
  BOOST_TEST(job_from(text, {"solver.method=lp"}).solver.method == "lp");
  BOOST_TEST(job_from(text, {"output=a: b #c=d"}).output == "a: b #c=d");
}

BOOST_AUTO_TEST_CASE(a_bad_override_is_named_in_place_of_a_line) {
  const std::vector<Refusal> refusals{
      {"solver.method", 0, "KEY=VALUE"},
      {"solver.method=x", 0, "--set 'solver.method=x': solver.method must be one of"},
      {"solver.a.b=1", 0, "--set 'solver.a.b=1': unknown key"},
      {"colour.x=1", 0, "--set 'colour.x=1': unknown key 'colour'"},
      {"solver={seed: 1", 0, "--set 'solver={seed: 1': not valid YAML"},
      {"output.x=1", 0, "must be a path"},
  };
  for (const Refusal& bad : refusals)
    check_refused([&] { job_from(kGame, {bad.text}); }, 0, bad.cause);
}

BOOST_AUTO_TEST_CASE(job_text_reads_back_exactly_whatever_its_paths_hold) {
  std::mt19937_64 random(1);
  const std::vector<std::string> awkward{"\"", "\\",     "\n",     ": ", " #",
                                         "é",  "\uFEFF", "\u0085", "~"};
  const auto random_path = [&](unsigned top) {
    std::string path(1, static_cast<char>(1 + random() % top));
    for (int i = 0; i < 4; ++i) path += awkward[random() % awkward.size()];
    return path;
  };
  for (int trial = 0; trial < 100; ++trial) {
    JobSpec job{.game = {"efg", {}, random_path(127)}, .depth = trial, .output = random_path(255)};
    job.blueprint = {.kind = BlueprintKind::kPlan, .path = random_path(32)};
    job.safety.tolerance = std::uniform_real_distribution(1e-12, 1e-5)(random);
    job.solver.seed = static_cast<std::int64_t>(random() >> 1U);
    const JobSpec again = parse_job(job_text(job), "job.yaml", {kMethods});
    BOOST_TEST(again.game.path.string() == job.game.path.string());
    BOOST_TEST(again.blueprint.path.string() == job.blueprint.path.string());
    BOOST_TEST(again.output.string() == job.output.string());
    BOOST_TEST(again.depth.value_or(-1) == trial);
    BOOST_TEST(again.safety.tolerance == job.safety.tolerance);
    BOOST_TEST(again.solver.seed == job.solver.seed);
  }
}

BOOST_AUTO_TEST_CASE(every_template_is_a_job_with_a_cut) {
  for (const char* game : {"battleship", "sheriff", "efg"}) {
    const JobSpec job = job_from(job_template(game, kMethods));
    BOOST_TEST(job.game.name == game);
    BOOST_TEST(job.depth.has_value());
  }
  check_refused([] { job_template("chess", kMethods); }, 0, "battleship, sheriff");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
