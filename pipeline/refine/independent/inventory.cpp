#include "pipeline/refine/independent/inventory.hpp"

#include <fmt/format.h>

#include "pipeline/ranks/stage.hpp"

namespace efce {

ShardStock take_stock(const PreparedJob& prepared, std::size_t shard) {
  const ShardName name = prepared.shard(shard);
  ShardStock stock{check_seal(name.file, name.seal)};
  if (stock.condition != Condition::kWhole) return stock;
  const ShardReader reader(name.file);
  for (const SubgameRecord& record : reader.records()) {
    if (is_settled(record, prepared.job(), prepared.outline))
      stock.settled.push_back(record.subgame);
  }
  return stock;
}

std::vector<ShardStock> take_inventory(const Context& context, const PreparedJob& prepared,
                                       std::span<const std::size_t> shards) {
  std::vector<ShardStock> stocks(shards.size());
  run_stage(context, {"checking shards", std::vector<Cost>(shards.size()),
                      [&](std::size_t task, const Worker& /*worker*/) {
                        return pack(take_stock(prepared, shards[task]));
                      },
                      [&](std::size_t task, Bytes bytes) {
                        stocks[task] = unpack<ShardStock>(std::move(bytes));
                      }});
  return context.cluster().on_coordinator([&] { return std::move(stocks); });
}

std::string ranges_text(std::span<const std::uint32_t> numbers) {
  constexpr std::size_t kLongest = 100;
  std::string text;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    if (text.size() > kLongest) return text + ",...";
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    text += fmt::format("{}{}", text.empty() ? "" : ",", numbers[first]);
    if (last > first) text += fmt::format("-{}", numbers[last]);
  }
  return text;
}

}  // namespace efce
