#include "pipeline/refine/independent/refine.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "pipeline/job/packing.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/refine/independent/inventory.hpp"
#include "pipeline/refine/independent/resolve.hpp"
#include "pipeline/refine/independent/shard_task.hpp"
#include "pipeline/refine/record.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

/// Subgames in ascending order, by shard.
using WorkList = std::map<std::size_t, std::vector<std::uint32_t>>;

WorkList select(const Outline& outline, const Selection& selection) {
  const std::size_t count = outline.subgames.size();
  std::vector<Range<std::uint32_t>> ranges = selection.only.value_or(std::vector{indices(count)});
  if (selection.part) {
    const auto batches = outline.shards();
    ranges.clear();
    for (const auto shard : shards_of_part(outline, selection.part->index, selection.part->count)) {
      ranges.push_back(batches[shard]);
    }
  }
  std::vector<bool> chosen(count);
  for (const auto range : ranges) {
    if (range.size() > 0) check_subgame(range.last - 1, count);
    for (const auto subgame : range) chosen[subgame] = true;
  }
  WorkList list;
  for (const auto subgame : indices(count)) {
    if (chosen[subgame]) list[outline.subgames[subgame].shard].push_back(subgame);
  }
  return list;
}

std::vector<std::size_t> shards_of(const WorkList& list) {
  std::vector<std::size_t> shards;
  for (const auto& entry : list) shards.push_back(entry.first);
  return shards;
}

void drop_settled(const Context& context, const PreparedJob& prepared, WorkList& list) {
  const std::vector<std::size_t> shards = shards_of(list);
  const std::vector<ShardStock> stocks = take_inventory(context, prepared, shards);
  std::set<std::int64_t> settled;
  for (const auto i : indices(shards.size())) {
    const ShardStock& stock = stocks[i];
    settled.insert(stock.settled.begin(), stock.settled.end());
    if (stock.condition != Condition::kWhole && stock.condition != Condition::kMissing) {
      context.warn(fmt::format("{} {}; doing it again", prepared.shard(shards[i]).file.string(),
                               describe(stock.condition)));
    }
    std::erase_if(list[shards[i]], [&](auto subgame) { return settled.contains(subgame); });
    if (list[shards[i]].empty()) list.erase(shards[i]);
  }
  context.cluster().on_coordinator([&] {
    remove_checkpoints(prepared, [&](std::int64_t subgame) { return settled.contains(subgame); });
    remove_dead_notes(RunFolder(prepared.job().output).work());
  });
}

}  // namespace

void check_selection(const Context& context, const PreparedJob& prepared,
                     const Selection& selection) {
  check_memory(prepared, shards_of(select(prepared.outline, selection)), context.capacities());
}

RefineCounts refine_subgames(const Context& context, const PreparedJob& prepared,
                             const Selection& selection, ActivityNote& note) {
  WorkList list = select(prepared.outline, selection);
  RefineCounts counts;
  for (const auto& entry : list) counts.selected += std::ssize(entry.second);
  drop_settled(context, prepared, list);
  if (list.empty()) return counts;

  const std::vector<std::size_t> shards = shards_of(list);
  check_memory(prepared, shards, context.capacities());
  const RunFolder folder(prepared.job().output);
  context.cluster().on_coordinator([&] {
    folder.withdraw_result();
    folder.tidy();
  });

  const auto batches = prepared.outline.shards();
  Stage stage{.name = "refining",
              .resident_memory = resident_memory(prepared, context.capacities()),
              .outlives_failures = true};
  for (const auto& [shard, subgames] : list) {
    stage.costs.push_back(refining_cost(prepared, batches[shard]));
    stage.costs.back().items = std::ssize(subgames);
  }
  stage.work = [&](std::size_t task, const Worker& worker) {
    const std::size_t shard = shards[task];
    return pack(refine_shard(context, prepared, shard, batches[shard], list.at(shard), worker));
  };
  double welfare_lost = 0;
  stage.collect = [&](std::size_t /*task*/, Bytes bytes) {
    const auto outcome = unpack<ShardOutcome>(std::move(bytes));
    counts.refined_now += outcome.refined;
    welfare_lost += outcome.welfare_lost;
  };
  stage.watch = [&](const std::set<std::size_t>& running) {
    std::vector<std::int64_t> in_hand;
    in_hand.reserve(running.size());
    for (const std::size_t task : running)
      in_hand.push_back(static_cast<std::int64_t>(shards[task]));
    note.set_shards(std::move(in_hand));
  };
  try {
    run_stage(context, stage);
  } catch (Stopped& stopped) {
    stopped.refined_now = counts.refined_now;
    throw;
  }
  if (welfare_lost > prepared.job().solver.tolerance * prepared.size().payoff_scale) {
    context.warn(fmt::format(
        "stored tables broke the present safety tolerance, and making them safe cost {:.3g} of "
        "welfare, which the solvers did not win back within their limits",
        welfare_lost));
  }
  return context.cluster().on_coordinator([&] { return counts; });
}

HeldTables refine_in_memory(const Context& context, const PreparedJob& prepared) {
  const auto batches = prepared.outline.shards();
  HeldTables held{std::vector<HeldSubgame>(prepared.outline.subgames.size())};
  Stage stage{.name = "refining",
              .resident_memory = resident_memory(prepared, context.capacities())};
  for (const auto batch : batches) stage.costs.push_back(refining_cost(prepared, batch));
  stage.work = [&](std::size_t task, const Worker& worker) {
    for (const auto subgame : batches[task]) {
      worker.throw_if_stopped();
      const RecordKeeper keeper(prepared, subgame, 0, worker.thread());
      SubgameSolve solve(subgame, worker);
      Refinement result = resolve(prepared, subgame, prepared.subgame(subgame), solve);
      if (result.stopped) throw IncompleteError("stopped");
      result.table.resize(prepared.outline.subgames[subgame].entries);
      result.table.shrink_to_fit();
      held.subgames[subgame] = {keeper.record(result), std::move(result.table)};
    }
    return Bytes();
  };
  stage.collect = [](std::size_t /*task*/, const Bytes& /*result*/) {};
  run_stage(context, stage);
  return held;
}

}  // namespace efce
