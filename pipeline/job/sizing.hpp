// The memory and disk that a job needs.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/threads/dispatcher.hpp"

namespace efce {

/// Sets the size of the diagram of a subgame with chance. Throws `InputError` if it is past the
/// limit, or so large that counting it would not fit in the rank's memory.
void count_flows(const PreparedJob& prepared, std::size_t subgame, const Region& region,
                 const Capacity& capacity, SubgameOutline& outline);

/// Sets the bytes that the solvers need, from a trial on the largest subgame that is quick to try.
void calibrate_memory(const PreparedJob& prepared, const Capacity& capacity, Outline& outline);

/// What a rank holds besides its subgames.
std::int64_t resident_memory(const PreparedJob& prepared, std::span<const Capacity> ranks);
/// What the coordinator holds at the end, when it has the trunk's table twice more to write the
/// result.
std::int64_t concluding_memory(const PreparedJob& prepared, std::span<const Capacity> ranks);
/// What the solver holds for a subgame, with its circuit.
std::int64_t solver_memory(const PreparedJob& prepared, const SubgameOutline& subgame);
Cost refining_cost(const PreparedJob& prepared, Range<std::uint32_t> batch);
Cost validating_cost(const PreparedJob& prepared, Range<std::uint32_t> batch);
/// One of those two.
using CostOf = Cost (*)(const PreparedJob&, Range<std::uint32_t>);
/// Of the shard that takes the most.
std::int64_t most_memory(const PreparedJob& prepared, CostOf cost_of);

/// What `efce play` needs to keep a subgame and its table.
std::int64_t playing_memory(const SubgameOutline& subgame);
/// What is left of a process's memory for keeping subgames, once there is room to read one more, or
/// to solve it. It may be negative.
std::int64_t room_for_playing(const PreparedJob& prepared, const Capacity& capacity, bool solves);

/// Throws `InputError` if one of these shards fits on no rank.
void check_memory(const PreparedJob& prepared, std::span<const std::size_t> shards,
                  std::span<const Capacity> ranks, CostOf cost_of = refining_cost);

/// The same for all shards, and for the trunk on the coordinator.
void check_memory(const PreparedJob& prepared, std::span<const Capacity> ranks,
                  CostOf cost_of = refining_cost);

/// What `--dry-run` prints.
struct Forecast {
  GameSize game;
  std::int64_t subgames = 0;
  std::int64_t shards = 0;
  std::int64_t trunk_entries = 0;
  std::int64_t largest_subgame = 0;
  /// In all the subgames' diagrams, and in the largest. Both are 0 without chance.
  std::int64_t flows = 0;
  std::int64_t most_flows = 0;
  int threads = 1;
  /// Of the busiest rank with those threads, and the least that a rank can finish the job with.
  std::int64_t peak_memory = 0;
  std::int64_t least_memory = 0;
  std::int64_t disk = 0;

  struct Joint {
    struct Peak {
      int ranks = 1;
      std::int64_t memory = 0;
    };
    /// The ranks that the figures above are for.
    int ranks = 1;
    /// With the memory that a rank may use. Empty if no number will do.
    std::optional<int> ranks_needed;
    /// Those that are solved. Each of the others is like one of them.
    std::int64_t distinct_subgames = 0;
    /// For 1, 2, 4, ... ranks, as long as more have something to hold.
    std::vector<Peak> by_ranks;
  };
  std::optional<Joint> joint;
};

Forecast forecast(const PreparedJob& prepared, std::span<const Capacity> ranks);

/// Such as "1.5 GB".
std::string bytes_text(std::int64_t bytes);

}  // namespace efce
