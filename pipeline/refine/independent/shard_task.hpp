// One task of an independent run: solve some subgames of a shard's batch, and write the shard.
#pragma once

#include <span>

#include "pipeline/ranks/stage.hpp"
#include "pipeline/refine/independent/resolve.hpp"
#include "pipeline/store/table_store.hpp"

namespace efce {

struct ShardOutcome {
  std::int64_t refined = 0;
  /// The welfare lost by stored tables that had to be mixed with the blueprint to meet a tighter
  /// safety tolerance.
  double welfare_lost = 0;
};

struct ShardOrder {
  std::int64_t shard = 0;
  /// All of the shard's subgames, and those of them that are selected, in ascending order.
  Range<std::uint32_t> batch;
  std::span<const std::uint32_t> wanted;
};

/// Refines those of the wanted subgames that the shard does not hold settled, and keeps its others.
/// When stopped, it writes what it has finished and a checkpoint of the rest, and throws.
ShardOutcome refine_shard(const Context& context, const PreparedJob& prepared, TableStore& store,
                          Resolver& resolver, const ShardOrder& order, const Worker& worker);

/// Removes these subgames' checkpoints, which a job leaves if it is killed just after writing a
/// shard.
void remove_checkpoints(TableStore& store, const std::set<std::int64_t>& subgames);

}  // namespace efce
