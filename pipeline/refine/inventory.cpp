#include "pipeline/refine/inventory.hpp"

#include <fmt/format.h>

#include "pipeline/ranks/map_items.hpp"

namespace efce {
namespace {

ShardStock take_stock(const PreparedJob& prepared, const StoredShard& shard) {
  ShardStock stock{shard.condition()};
  if (shard.records().empty()) return stock;
  for (const SubgameRecord& record : shard.records()) {
    if (is_settled(record, prepared.job(), prepared.outline))
      stock.settled.push_back(record.subgame);
  }
  stock.plan = PlanMark::of(shard.records().front());
  stock.converged = meets_tolerances(shard.records().front(), prepared.job(), prepared.outline);
  return stock;
}

}  // namespace

std::vector<ShardStock> take_inventory(const Context& context, const PreparedJob& prepared,
                                       const TableStore& store,
                                       std::span<const std::int64_t> shards) {
  if (!store.is_lasting()) return std::vector<ShardStock>(shards.size());
  std::vector<ShardStock> stocks;
  map_items(
      context, "checking shards", shards.size(),
      [&](std::size_t item) { return take_stock(prepared, *store.open_shard(shards[item])); },
      [&](const ShardStock& stock) { stocks.push_back(stock); });
  for (const auto item : indices(stocks.size())) {
    if (is_faulty(stocks[item].condition)) {
      context.warn(fmt::format("{} {}; doing it again", store.place_of(shards[item]),
                               describe(stocks[item].condition)));
    }
  }
  return context.cluster().on_coordinator([&] { return std::move(stocks); });
}

}  // namespace efce
