// Every kind of store keeps the promises of `TableStore`, and gives a job the same plan.
#include <algorithm>

#include <boost/test/unit_test.hpp>

#include "pipeline/run.hpp"
#include "pipeline/store/folder_store.hpp"
#include "pipeline/store/memory_store.hpp"
#include "tests/support/temp_folder.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

struct Stores : Workbench {
  TempFolder folder;
  int folders_made = 0;

  /// Calls `check(inputs, store)` with an empty store of each kind.
  template <typename Check>
  void for_each_kind(const std::string& job_text, Mode mode, const Check& check) {
    JobSpec job = parse_job(job_text, "job.yaml", job_reading());
    job.output = folder / std::to_string(++folders_made);
    Inputs inputs = load_inputs(job, mode);
    FolderStore in_folder(inputs);
    check(std::move(inputs), in_folder);
    job.output.clear();
    MemoryStore in_memory;
    check(load_inputs(job, mode), in_memory);
  }

  static std::vector<Table> tables_in(const TableStore& store) {
    std::vector<Table> tables;
    for (int number = 0; store.open_shard(number)->condition() == Condition::kWhole; ++number) {
      const auto shard = store.open_shard(number);
      for (const SubgameRecord& record : shard->records())
        shard->read_table(record.subgame, tables.emplace_back(record.entries));
    }
    return tables;
  }
};

constexpr const char* kShipsJob =
    "{game: {name: battleship, width: 3, shots: 2}, subgames: {rounds: 1}}";

}  // namespace

BOOST_FIXTURE_TEST_SUITE(store_test, Stores)

BOOST_AUTO_TEST_CASE(every_store_gets_the_same_tables_from_every_refiner_and_plan_space) {
  for (const char* game : {"{name: battleship, width: 3, shots: 2}", "{name: kuhn, rake: 0.1}"}) {
    for (const char* joint : {"false", "true"}) {
      for (const Mode mode : {Mode::kRefine, Mode::kSolve}) {
        const std::string job = std::string("blueprint: {kind: jittered}\ngame: ") + game +
                                "\nsubgames: {depth: 3, joint: " + joint + "}";
        BOOST_TEST_INFO_SCOPE(job);
        std::vector<std::vector<Table>> plans;
        for_each_kind(job, mode, [&](Inputs inputs, TableStore& store) {
          const Summary summary = run_job(context, std::move(inputs), store).summary;
          BOOST_TEST(summary.optimal);
          BOOST_TEST(summary.terminations[Termination::kConverged] == summary.subgames.total);
          BOOST_TEST(std::ssize(plans.emplace_back(tables_in(store))) == summary.subgames.total);
        });
        BOOST_TEST(std::ranges::count(plans, plans.front()) == std::ssize(plans));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_shard_is_seen_only_once_it_is_written) {
  for_each_kind(kShipsJob, Mode::kRefine, [&](Inputs inputs, TableStore& store) {
    const std::shared_ptr<const PreparedJob> prepared = prepare(context, std::move(inputs));
    store.claim(context, prepared, "run");
    const auto draft = store.begin_shard(2);
    const Region region = prepared->subgame(2, draft->names());
    const Table table = prepared->inputs.blueprint->table(region);
    draft->add({{.subgame = 2, .termination = Termination::kTimeLimit}}, region, table, {}, {});
    BOOST_TEST((store.open_shard(2)->condition() == Condition::kMissing));
    BOOST_TEST(draft->write_unless_changed());

    const auto shard = store.open_shard(2);
    BOOST_REQUIRE(shard->records().size() == 1);
    BOOST_TEST((shard->records().front().termination == Termination::kTimeLimit));
    BOOST_TEST(shard->find(1) == nullptr);
    Table own(region.layout.own_entries());
    shard->read_table(2, own);
    BOOST_TEST(std::ranges::equal(own, std::span(table).first(own.size())));
    store.remove_shard(2);
    BOOST_TEST(store.open_shard(2)->records().empty());
  });
}

BOOST_AUTO_TEST_CASE(a_work_file_is_loaded_only_as_its_own_kind_and_goes_with_its_folder) {
  for_each_kind(kShipsJob, Mode::kRefine, [&](const Inputs& /*inputs*/, TableStore& store) {
    for (const char* name : {"a/b/one", "a/b/two", "a/three", "ab"})
      store.save({name, "state"}, name);
    BOOST_TEST(store.load({"a/b/two", "state"}).value_or("") == "a/b/two");
    BOOST_TEST(!store.load({"a/b/two", "other state"}).has_value());
    std::vector<std::string> names = store.list("a");
    std::ranges::sort(names);
    BOOST_TEST((names == std::vector<std::string>{"b", "three"}));
    store.remove("a");
    BOOST_TEST((store.list("") == std::vector<std::string>{"ab"}));
  });
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
