// One task of the refine stage: solve some subgames of a shard's batch, and write the shard.
#pragma once

#include <span>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/stage.hpp"

namespace efce {

struct ShardOutcome {
  std::int64_t refined = 0;
  /// By stored tables that had to be mixed with the blueprint to meet a tighter safety tolerance.
  double welfare_lost = 0;
};

/// Refines those of the `wanted` subgames that the shard does not hold settled, and keeps its
/// others. When stopped, it writes what it has finished and a checkpoint of the rest, and throws.
ShardOutcome refine_shard(const Context& context, const PreparedJob& prepared, std::size_t shard,
                          Range<std::uint32_t> batch, std::span<const std::uint32_t> wanted,
                          const Worker& worker);

/// A job that is killed just after it writes a shard leaves the checkpoints of finished subgames.
void remove_checkpoints(const PreparedJob& prepared,
                        const std::function<bool(std::int64_t)>& is_spent);

}  // namespace efce
