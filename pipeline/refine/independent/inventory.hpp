// Which subgames a run folder already holds, and which of its shards are not whole.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

struct ShardStock {
  Condition condition = Condition::kMissing;
  /// The subgames that a run keeps, in ascending order.
  std::vector<std::uint32_t> settled;

  void transfer(Archive& archive) { archive(condition, settled); }
};

ShardStock take_stock(const PreparedJob& prepared, std::size_t shard);

/// Of each of these shards. Every rank calls it.
std::vector<ShardStock> take_inventory(const Context& context, const PreparedJob& prepared,
                                       std::span<const std::size_t> shards);

/// Such as "0,3,7-9", cut short if it is long. The numbers are in ascending order.
std::string ranges_text(std::span<const std::uint32_t> numbers);

}  // namespace efce
