// A whole run in memory, and its plans. For suites that link the pipeline.
#pragma once

#include <boost/test/unit_test.hpp>

#include "pipeline/play/plan.hpp"
#include "pipeline/run.hpp"
#include "pipeline/store/memory_store.hpp"
#include "tests/support/naive_game.hpp"

namespace efce::test {

struct HeldRun {
  HeldRun(Context& context, Inputs inputs)
      : summary(run_job(context, std::move(inputs), store).summary) {}

  [[nodiscard]] WholePlan plan() const {
    const PreparedJob& prepared = *store.prepared();
    WholePlan whole;
    add_entries(whole, prepared.trunk(), store.trunk_table());
    for (const auto subgame : indices(prepared.cut.subgame_count())) {
      Table table(prepared.outline.subgames[subgame].entries);
      store.read_table(subgame, table);
      BOOST_TEST(add_entries(whole, prepared.subgame(subgame), table));
    }
    return whole;
  }

  [[nodiscard]] WholePlan blueprint() const {
    const PreparedJob& prepared = *store.prepared();
    const TableSource tables = blueprint_tables(prepared);
    WholePlan whole;
    add_entries(whole, prepared.trunk(), tables.trunk);
    for (const auto subgame : indices(prepared.cut.subgame_count())) {
      const Region region = prepared.subgame(subgame);
      add_entries(whole, region, tables.subgame(subgame, region));
    }
    return whole;
  }

  MemoryStore store;
  Summary summary;
};

}  // namespace efce::test
