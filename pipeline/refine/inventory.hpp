// Which subgames a store already holds, and which of its shards are not whole.
#pragma once

#include <span>
#include <vector>

#include "pipeline/store/table_store.hpp"

namespace efce {

struct ShardStock {
  Condition condition = Condition::kMissing;
  /// The subgames that a run keeps, in ascending order.
  std::vector<std::int64_t> settled;
  /// The mark of the shard's first record, and whether that record meets the tolerances.
  PlanMark plan;
  bool converged = false;

  void transfer(Archive& archive) { archive(condition, settled, plan, converged); }
};

/// Takes stock of each of these shards, and warns of those that are damaged. Every rank calls it.
std::vector<ShardStock> take_inventory(const Context& context, const PreparedJob& prepared,
                                       const TableStore& store,
                                       std::span<const std::int64_t> shards);

}  // namespace efce
