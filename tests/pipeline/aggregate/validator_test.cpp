// Each way in which a shard can be wrong fails with its exit code, and with the place named.
#include <cmath>
#include <functional>

#include <boost/test/unit_test.hpp>

#include "io/store/shard.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/run.hpp"
#include "pipeline/store/folder_store.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/temp_folder.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

namespace fs = std::filesystem;

/// Gets an entry's name and its value under the blueprint.
using Forgery = std::function<double(const SituationName&, double)>;

struct Run : Workbench, Observer {
  TempFolder folder;
  fs::path output = folder / "run";
  std::vector<std::string> warnings;

  void warn(const std::string& warning) override { warnings.push_back(warning); }

  void run_case(const std::string& name, int depth, Options options = {}) const {
    const fs::path game =
        fs::path(EFCE_SOURCE_DIR) / "tests/data/reference/cases" / (name + ".efg");
    folder.write("game.efg", read_file(game));
    const std::string job =
        "{game: {name: efg, path: game.efg}, subgames: {depth: " + std::to_string(depth) + "}}";
    if (options.output.empty()) options.output = output;
    BOOST_REQUIRE(run(folder.write("job.yaml", job), options).fully_safe);
  }

  void run_text(const std::string& matrix_game) const {
    folder.write("game.nfg", matrix_game);
    BOOST_REQUIRE(
        run(folder.write("job.yaml", "{game: {name: nfg, path: game.nfg}}"), {.output = output})
            .fully_safe);
  }

  /// Replaces the table of subgame 0, in a shard with a correct hash and the solver's record.
  void forge(const Forgery& forgery) const {
    const auto prepared = prepared_job_at(context, output);
    const Region region = prepared->cut.subgame(0, Names::kWith);
    Table table = prepared->inputs.blueprint->table(region);
    SituationName name;
    region.for_each_entry([&](Situation situation, Entry entry) {
      region.name_situation(situation, name);
      table[entry] = forgery(name, table[entry]);
    });
    FolderStore store(prepared->inputs);
    const auto draft = store.begin_shard(0);
    draft->add(store.open_shard(0)->records().front(), region, table, {}, {});
    draft->write();
  }

  void forge_entry(const SituationName& pair, double value) const {
    forge([&](const SituationName& name, double old) { return name == pair ? value : old; });
  }

  static void check_failure(const Failure& failure, int code,
                            const std::vector<std::string>& words) {
    BOOST_TEST(failure.code == code, failure.message);
    for (const std::string& word : words) {
      BOOST_TEST(failure.message.find(word) != std::string::npos, failure.message << " / " << word);
    }
  }

  void check_fails(int code, const std::vector<std::string>& words) const {
    check_failure(Failure::of([&] { aggregate_folder(context, output).failure.raise(); }), code,
                  words);
    // The verdict of the run before must not outlive the failure.
    BOOST_TEST((!fs::exists(output / "result.h5") || !RunFolder(output).result().summary().safe));
    BOOST_TEST(fs::exists(output / "result.h5") == fs::exists(output / "summary.json"));
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(validator_test, Run)

BOOST_AUTO_TEST_CASE(a_changed_byte) {
  run_case("signalling", 2);
  const std::string whole = read_file(output / "shards/000001.h5");
  for (const std::size_t place : {0UL, 30UL, 511UL, 512UL, whole.size() / 2, whole.size() - 1}) {
    std::string changed = whole;
    changed[place] ^= 1;
    folder.write("run/shards/000001.h5", changed);
    check_fails(1, {"000001.h5", "damaged"});
  }
}

BOOST_AUTO_TEST_CASE(a_shard_of_another_job_or_from_another_place) {
  run_case("signalling", 2);
  run_case("signalling", 2, {.overrides = {"safety.bounds=paper"}, .output = folder / "other"});
  for (const char* source : {"other/shards/000001.h5", "run/shards/000000.h5"}) {
    folder.write("run/shards/000001.h5", read_file(folder / source));
    check_fails(1, {"000001.h5", "another job"});
  }
}

BOOST_AUTO_TEST_CASE(a_missing_shard) {
  run_case("signalling", 2);
  fs::remove(output / "shards/000001.h5");
  check_fails(3, {"000001.h5 is missing"});
}

BOOST_AUTO_TEST_CASE(a_grown_table_that_its_mixture_does_not_prove_true) {
  const std::string job = "{game: {name: kuhn, cards: 4, rake: 0.1}, solver: {diagram: grown}}";
  BOOST_REQUIRE(run(folder.write("job.yaml", job), {.output = output}).fully_safe);
  const auto prepared = prepared_job_at(context, output);
  const Region region = prepared->cut.subgame(0, Names::kWith);
  const Table blueprint = prepared->inputs.blueprint->table(region);
  FolderStore store(prepared->inputs);
  const SubgameRecord record = store.open_shard(0)->records().front();
  const auto check_forgery = [&](const std::function<void(Table&, Mixture&)>& change,
                                 const std::string& words) {
    Table table = blueprint;
    Mixture mixture;
    mixture.add(region, 1, marginals_of(region, blueprint));
    change(table, mixture);
    const auto draft = store.begin_shard(0);
    draft->add(record, region, table, {}, mixture);
    draft->write();
    if (words.empty()) return aggregate_folder(context, output).failure.raise();
    check_fails(1, {"subgame 0", words, "000000.h5"});
  };
  check_forgery([](Table&, Mixture&) {}, "");
  // Moving probability round a block of two by two entries keeps every consistency equation.
  check_forgery(
      [&](Table& table, Mixture&) {
        const Link link =
            region.layout.pairs().links(0, Infoset(region.trees[0].infosets().last - 1)).back();
        for (const auto i : indices(4)) table[link.start + i] += i % 3 == 0 ? 1e-8 : -1e-8;
      },
      "the mixture that was kept with it gives");
  check_forgery([](Table&, Mixture& mixture) { mixture = {}; }, "is missing");
  check_forgery(
      [](Table&, Mixture& mixture) {
        mixture.weights[0] = 2;
        mixture.blueprint_weight = -1;
      },
      "weights");
  check_forgery([](Table&, Mixture& mixture) { mixture.weights[0] = std::nan(""); }, "weights");
  check_forgery([](Table&, Mixture& mixture) { mixture.strategies[1].items[0].coefficient = 1; },
                "gives player 2 no strategy");
  check_forgery(
      [](Table&, Mixture& mixture) { mixture.strategies[0].items[0].column = Sequence(999); },
      "gives player 1 a sequence");
}

BOOST_AUTO_TEST_CASE(a_broken_equation) {
  run_case("signalling", 2);
  forge_entry({{2, 1}, {1, 1}}, 0.125 + 1e-8);
  check_fails(1, {"subgame 0", "consistency equation", "000000.h5"});
}

BOOST_AUTO_TEST_CASE(any_changed_entry_of_three_players) {
  run_text(R"(NFG 1 R "" { "A" "B" "C" } { 2 2 2 }
      1 1 1  1 1 0  0 1 1  0 1 0  1 0 1  1 0 0  0 0 1  0 0 0)");
  for (const SituationEntry& changed : Result::open(output).situations(0)) {
    forge([&](const SituationName& name, double old) {
      return name == changed.situation ? old + 1e-8 : old;
    });
    check_fails(1, {"subgame 0", "consistency equation", "000000.h5"});
  }
}

BOOST_AUTO_TEST_CASE(advice_that_the_third_player_gains_by_leaving) {
  run_text(R"(NFG 1 R "" { "A" "B" "C" } { 2 1 2 } 0 0 1  0 0 0  0 0 0  0 0 1)");
  // Player 3 wants to match player 1, and is always advised not to.
  forge([](const SituationName& name, double old) {
    if (name[0].infoset == 0 || name[2].infoset == 0) return old;
    return name[0].action == name[2].action ? 0 : 2 * old;
  });
  check_fails(1, {"not safe", "subgame 0: player 3, advised action", "gains 0.5"});
}

BOOST_AUTO_TEST_CASE(a_negative_entry_with_sound_equations) {
  run_case("leaf_port", 1);
  forge([](const SituationName& pair, double old) {
    if (pair[0].infoset == 0 || pair[1].infoset == 0) return old;
    return pair[0].action == pair[1].action ? 0.5 + 1e-8 : -1e-8;
  });
  check_fails(1, {"subgame 0", "1:1,1:2", "negative", "000000.h5"});
}

BOOST_AUTO_TEST_CASE(an_entry_that_is_not_finite) {
  run_case("signalling", 2);
  for (const double value : {std::nan(""), kInfinity, -kInfinity}) {
    forge_entry({{2, 1}, {1, 1}}, value);
    check_fails(1, {"subgame 0", "2:1,1:1", "not finite"});
  }
}

BOOST_AUTO_TEST_CASE(an_unsafe_subgame_under_each_concept) {
  for (const auto& [name, trigger] :
       {std::pair{"efce", "subgame 0: player 2, advised action 1 at infoset 1, gains 1.5"},
        {"efcce", "subgame 0: player 2, before the advice at infoset 1, gains 1.5"},
        {"nfcce", "the trunk: player 2, before the game, gains 1.75"}}) {
    run_case("signalling", 2,
             {.overrides = {std::string("safety.concept=") + name}, .fresh = true});
    // Player 2 is advised r after G and l after B, which is the worse reply to each.
    forge([](const SituationName& pair, double old) {
      if (pair[0].infoset == 0 || pair[1].infoset == 0) return old;
      const bool after_g = pair[0].infoset == 2 || pair[0] == SequenceName{1, 1};
      return after_g == (pair[1].action == 2) ? 2 * old : 0;
    });
    check_fails(1, {"not safe", trigger});
  }
}

BOOST_AUTO_TEST_CASE(an_unsafe_trunk_trigger_under_each_concept) {
  for (const auto& [name, trigger] :
       {std::pair{"efce", "the trunk: player 1, advised action 2 at infoset 1, gains 0.5"},
        {"efcce", "the trunk: player 1, before the advice at infoset 1, gains 0.5"},
        {"nfcce", "the trunk: player 1, before the game, gains 0.5"}}) {
    run_case("leaf_port", 1, {.overrides = {std::string("safety.concept=") + name}, .fresh = true});
    // Player 2 always plays l, so player 1 would rather play L.
    forge([](const SituationName& pair, double old) {
      return std::array{old, 2 * old, 0.0}[pair[1].action];
    });
    check_fails(1, {"not safe", trigger});
  }
}

BOOST_AUTO_TEST_CASE(a_payoff_below_its_floor) {
  run_case("leaf_port", 1, {.overrides = {"safety.floors=blueprint", "safety.committed=[1, 2]"}});
  forge([](const SituationName& pair, double old) {
    return std::array{old, 0.0, 2 * old}[pair[1].action];
  });
  check_fails(1, {"not safe", "below their floor"});
}

BOOST_AUTO_TEST_CASE(a_broken_forward_equation_of_an_informed_mediator) {
  run_case("signalling", 2, {.overrides = {"safety.mediator=informed"}});
  forge_entry({{2, 1}, {1, 1}}, 0.125 + 1e-8);
  check_fails(1, {"subgame 0", "consistency equation", "000000.h5"});
}

BOOST_AUTO_TEST_CASE(the_welfare_that_a_shard_claims_is_not_believed) {
  run_case("signalling", 2);
  forge([](const SituationName& /*pair*/, double old) { return old; });
  BOOST_CHECK_NO_THROW(static_cast<void>(aggregate_folder(context, output)));
  const SubgameRecord record = RunFolder(output).result().subgames().front();
  BOOST_TEST(record.refined_welfare == record.blueprint_welfare);
  BOOST_TEST(!record.converged);
}

BOOST_AUTO_TEST_CASE(an_inconsistent_result_is_no_blueprint) {
  run_case("signalling", 2);
  forge_entry({{2, 1}, {1, 1}}, 0.2);
  check_fails(1, {"consistency equation"});
  const Options options{{"blueprint={kind: run, path: run}"}, folder / "second"};
  check_failure(Failure::of([&] { run(folder / "job.yaml", options); }), 2,
                {"consistency equation"});
  BOOST_TEST(!fs::exists(folder / "second"));
}

BOOST_AUTO_TEST_CASE(readers_of_a_result_that_failed_are_warned) {
  const Context listening(cluster, *this, {});
  run_case("signalling", 2);
  warn_if_unsafe(listening, output);
  BOOST_TEST(warnings.empty());
  forge_entry({{2, 1}, {1, 1}}, 0.2);
  check_fails(1, {});
  warn_if_unsafe(listening, output);
  BOOST_TEST(warnings.size() == 1);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
