// Sweeps in job files: their combinations, the names of their folders, and what is refused.
#include "io/job/sweep.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "tests/io/refusal.hpp"

namespace efce::test {
namespace {

using Names = std::vector<std::string>;

const std::string kShips = "game: {name: battleship, width: 4, shots: 3}\n";

std::optional<Sweep> try_sweep(const std::string& text, const Names& overrides = {}) {
  return Sweep::parse(kShips + text, "jobs/grid.yaml",
                      {.methods = {"auto"}, .overrides = overrides});
}

Sweep sweep_of(const std::string& section, const Names& overrides = {}) {
  return try_sweep("sweep: " + section, overrides).value();
}

Names names_of(const Sweep& sweep) {
  Names names(sweep.combinations().size());
  std::ranges::transform(sweep.combinations(), names.begin(), &Combination::name);
  return names;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(sweep_test)

BOOST_AUTO_TEST_CASE(every_combination_is_a_job_in_a_folder_named_for_its_values) {
  const Sweep sweep =
      sweep_of("{game.shots: [1, 2], blueprint.seed: [7, 8, 9], blueprint.kind: [jittered]}");
  BOOST_TEST_REQUIRE(sweep.combinations().size() == 6U);
  BOOST_TEST(sweep.output == "runs/grid");
  for (int index = 0; index < 6; ++index) {
    const JobSpec job = sweep.job(index);
    BOOST_TEST(job.game.parameters.at("shots") == 1 + index / 3);
    BOOST_TEST(job.game.parameters.at("width") == 4);
    BOOST_TEST(job.blueprint.seed == 7 + index % 3);
    BOOST_TEST(job.output ==
               fmt::format("runs/grid/blueprint.kind=jittered,blueprint.seed={},game.shots={}",
                           7 + index % 3, 1 + index / 3));
  }
  BOOST_TEST(sweep.combinations()[4].values.text() ==
             "{game.shots: 2, blueprint.seed: 8, blueprint.kind: jittered}");
}

BOOST_AUTO_TEST_CASE(a_name_is_one_harmless_word_however_its_values_are_spelt) {
  BOOST_TEST(names_of(sweep_of("{solver.tolerance: [1.0e-3, 0.5], game.shots: [2.0]}")) ==
             names_of(sweep_of("{game.shots: [2], solver.tolerance: [0.001, 5e-1]}")));
  BOOST_TEST(names_of(sweep_of("{solver.weights: [[1, 0], [-1, 0.5]]}")) ==
             (Names{"solver.weights=1_0", "solver.weights=-1_0.5"}));
  const Sweep sections = sweep_of("{blueprint: [null, {path: '../a b.csv', kind: plan}]}");
  BOOST_TEST(names_of(sections) ==
             (Names{"blueprint=null", "blueprint=kind-plan_path-..%2Fa%20b.csv"}));
  BOOST_TEST(sections.job(1).blueprint.path == "jobs/../a b.csv");

  const Names long_ones = names_of(sweep_of(fmt::format(
      "{{blueprint.kind: [plan], blueprint.path: [{0}a, {0}b]}}", std::string(400, 'x'))));
  BOOST_TEST(long_ones[0] != long_ones[1]);
  BOOST_TEST(long_ones[0].size() < 200U);
}

BOOST_AUTO_TEST_CASE(overrides_narrow_extend_or_remove_a_sweep) {
  const std::string section = "{game.shots: [1, 2], game.width: [2, 3]}";
  BOOST_TEST(names_of(sweep_of(section, {"game.shots=2"})) ==
             (Names{"game.shots=2,game.width=2", "game.shots=2,game.width=3"}));
  BOOST_TEST(sweep_of(section, {"sweep.game.height=[1, 2]"}).combinations().size() == 8U);
  BOOST_TEST(!try_sweep("sweep: " + section, {"sweep=null"}));
  BOOST_TEST(!try_sweep("sweep: {}"));
  const Sweep sections = sweep_of("{solver: [null, {seed: 2}]}", {"solver.tolerance=0.5"});
  BOOST_TEST((sections.job(0).solver.tolerance == 0.5 && sections.job(1).solver.seed == 2));
  BOOST_TEST(try_sweep("", {"sweep.game.shots=[1]"}).has_value());
}

BOOST_AUTO_TEST_CASE(a_bad_value_spoils_only_its_own_combinations) {
  const Sweep sweep = sweep_of("\n  game.width:\n    - 0\n    - 3");
  check_refused([&] { static_cast<void>(sweep.job(0)); }, 4, "game.width must be");
  BOOST_TEST(sweep.job(1).game.parameters.at("width") == 3);
}

BOOST_AUTO_TEST_CASE(refusals_name_the_line_and_the_cause) {
  std::string hundred = "[0";
  for (int value = 1; value <= 100; ++value) hundred += fmt::format(", {}", value);
  for (const Refusal& refusal : std::vector<Refusal>{
           {"[1, 2]", 2, "must be a map"},
           {"{game.shot: [1]}", 2, "game.shots"},
           {"{output: [a, b]}", 2, "unknown key 'output'"},
           {"{game.shots: 2}", 2, "a list of values"},
           {"{game.shots: []}", 2, "a list of values"},
           {"{game: {shots: [1, 2]}}", 2, "a list of values"},
           {"{game.shots: [2, 2.0]}", 2, "twice"},
           {"{game.cards: [3, 4]}", 2, "unknown key 'cards'"},
           {"{game.shots: [1]}\nsolvr: {}", 3, "unknown key 'solvr'"},
           {fmt::format("{{solver.seed: {0}], blueprint.seed: {0}]}}", hundred), 2, "10000"}})
    check_refused([&] { sweep_of(refusal.text); }, refusal.line, refusal.cause);
  check_refused([] { parse_job(kShips + "sweep: {game.shots: [1]}", "grid.yaml", {{"auto"}}); }, 2,
                "this is a sweep");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
