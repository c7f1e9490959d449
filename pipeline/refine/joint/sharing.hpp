// Which rank of a joint run holds which subgames, and how much memory that takes.
#pragma once

#include <span>
#include <vector>

#include "pipeline/job/forecast.hpp"
#include "pipeline/refine/joint/outline.hpp"

namespace efce {

/// A rank takes whole shards. The coordinator also has the trunk.
struct JointSharing {
  /// For each shard, the rank that solves the originals in it, and the one that writes it.
  std::vector<int> solvers;
  std::vector<int> writers;
  /// For each rank, how many of its threads have room to build a subgame at once.
  std::vector<int> builders;
  /// The memory of the busiest rank, with that many builders and with one.
  std::int64_t peak_memory = 0;
  std::int64_t least_memory = 0;
  bool fits = true;
};

JointSharing share_jointly(const PreparedJob& prepared, const JointOutline& outline,
                           std::span<const Capacity> ranks);

/// Throws `InputError`, which says how many ranks are needed, unless these will do.
void check_joint_memory(const PreparedJob& prepared, const JointOutline& outline,
                        std::span<const Capacity> ranks);

/// Gives a forecast the memory of these ranks, and of other numbers of ranks that are like the
/// first.
void add_sharing(const PreparedJob& prepared, const JointOutline& outline,
                 std::span<const Capacity> ranks, Forecast& forecast);

}  // namespace efce
