#include "pipeline/refine/independent/independent_refiner.hpp"

#include <map>

#include <fmt/format.h>

#include "pipeline/job/packing.hpp"
#include "pipeline/refine/independent/shard_task.hpp"
#include "pipeline/refine/inventory.hpp"

namespace efce {
namespace {

/// For each shard, some of its subgames in ascending order.
using WorkList = std::map<std::int64_t, std::vector<std::uint32_t>>;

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

std::vector<std::int64_t> shards_of(const WorkList& list) {
  std::vector<std::int64_t> shards;
  for (const auto& entry : list) shards.push_back(entry.first);
  return shards;
}

void drop_settled(const Context& context, const PreparedJob& prepared, TableStore& store,
                  WorkList& list) {
  std::set<std::int64_t> settled;
  for (const ShardStock& stock : take_inventory(context, prepared, store, shards_of(list)))
    settled.insert(stock.settled.begin(), stock.settled.end());
  for (auto& [shard, subgames] : list)
    std::erase_if(subgames, [&](auto subgame) { return settled.contains(subgame); });
  std::erase_if(list, [](const auto& entry) { return entry.second.empty(); });
  context.cluster().on_coordinator([&] {
    store.tidy();
    remove_checkpoints(store, settled);
  });
}

/// Hands the shards out to all threads of all ranks, and returns how many subgames were refined.
std::int64_t refine_shards(const Context& context, const PreparedJob& prepared, TableStore& store,
                           const WorkList& list) {
  const std::vector<std::int64_t> shards = shards_of(list);
  const auto batches = prepared.outline.shards();
  Stage stage{.name = "refining",
              .resident_memory = resident_memory(prepared, context.capacities()),
              .outlives_failures = store.is_lasting()};
  for (const auto& [shard, subgames] : list) {
    stage.costs.push_back(refining_cost(prepared, batches[shard]));
    stage.costs.back().items = std::ssize(subgames);
  }
  Resolver resolver(prepared);
  stage.work = [&](std::size_t task, const Worker& worker) {
    const std::int64_t shard = shards[task];
    return pack(refine_shard(context, prepared, store, resolver,
                             {shard, batches[shard], list.at(shard)}, worker));
  };
  ShardOutcome total;
  stage.collect = [&](std::size_t /*task*/, Bytes bytes) {
    const auto outcome = unpack<ShardOutcome>(std::move(bytes));
    total.refined += outcome.refined;
    total.welfare_lost += outcome.welfare_lost;
  };
  stage.watch = [&](const std::set<std::size_t>& running) {
    std::vector<std::int64_t> in_hand;
    in_hand.reserve(running.size());
    for (const std::size_t task : running) in_hand.push_back(shards[task]);
    store.show_in_hand(in_hand);
  };
  try {
    run_stage(context, stage);
  } catch (Stopped& stopped) {
    stopped.refined_now = total.refined;
    throw;
  }
  if (total.welfare_lost > prepared.job().solver.tolerance * prepared.size().payoff_scale) {
    context.warn(fmt::format(
        "stored tables broke the present safety tolerance, and making them safe cost {:.3g} of "
        "welfare, which the solvers did not win back within their limits",
        total.welfare_lost));
  }
  return context.cluster().on_coordinator([&] { return total.refined; });
}

class IndependentRefiner final : public Refiner {
 public:
  void require_apart(const JobSpec& /*job*/, Wish /*wish*/) const override {}
  [[nodiscard]] std::optional<Selection> share_of(Selection::Part part) const override {
    return Selection{.part = part};
  }

  [[nodiscard]] Extent forecast_extent() const override { return Extent::kSizesOnly; }
  [[nodiscard]] Forecast forecast(const Context& /*context*/, const PreparedJob& prepared,
                                  TableStore& /*store*/,
                                  std::span<const Capacity> ranks) const override {
    return forecast_apart(prepared, ranks);
  }
  [[nodiscard]] Findings study(const Context& /*context*/, const PreparedJob& /*prepared*/,
                               bool /*must_fit*/) const override {
    return {};
  }

  void check_ranks(const Context& context, const PreparedJob& prepared, TableStore& /*store*/,
                   const Selection& selection) const override {
    context.cluster().on_coordinator([&] {
      check_memory(prepared, shards_of(select(prepared.outline, selection)), context.capacities());
    });
  }

  RefineCounts refine(const Context& context, const PreparedJob& prepared, TableStore& store,
                      const Selection& selection) const override {
    WorkList list = select(prepared.outline, selection);
    std::int64_t selected = 0;
    for (const auto& entry : list) selected += std::ssize(entry.second);
    drop_settled(context, prepared, store, list);
    if (list.empty()) return {selected, 0};
    check_memory(prepared, shards_of(list), context.capacities());
    context.cluster().on_coordinator([&] { store.withdraw_result(); });
    return {selected, refine_shards(context, prepared, store, list)};
  }

  [[nodiscard]] std::unique_ptr<StoredShard> open_trunk(
      const TableStore& /*store*/) const override {
    return nullptr;
  }
};

}  // namespace

const Refiner& independent_refiner() {
  static const IndependentRefiner refiner;
  return refiner;
}

}  // namespace efce
