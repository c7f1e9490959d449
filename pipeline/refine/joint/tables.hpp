// Turns a joint run's solution into tables, and writes them to the store.
#pragma once

#include <span>

#include "pipeline/refine/inventory.hpp"
#include "pipeline/refine/joint/solve.hpp"

namespace efce {

/// Writes the shards that `sharing` gives this rank. Every rank calls it. `stored` is the stock of
/// each shard from before the solve.
void write_joint_tables(const Context& context, const PreparedJob& prepared, TableStore& store,
                        const JointOutline& outline, const JointSharing& sharing,
                        JointSolution solution, std::span<const ShardStock> stored);

}  // namespace efce
