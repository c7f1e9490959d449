// The memory that a job needs.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/threads/dispatcher.hpp"

namespace efce {

/// Sets which diagram a subgame uses, and the size of its full one. Throws `InputError` if the job
/// needs a full diagram that is past the limit, or too large to count in the rank's memory.
void size_diagram(const PreparedJob& prepared, std::size_t subgame, const Region& region,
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
/// The cost of building or writing the pieces of a joint run, which have no dense gates.
Cost building_cost(const PreparedJob& prepared, Range<std::uint32_t> batch);
Cost validating_cost(const PreparedJob& prepared, Range<std::uint32_t> batch);
/// A pointer to `refining_cost` or `validating_cost`.
using CostOf = Cost (*)(const PreparedJob&, Range<std::uint32_t>);
/// The memory of the shard that takes the most.
std::int64_t most_memory(const PreparedJob& prepared, CostOf cost_of);

/// What `efce play` needs to keep a subgame and its table.
std::int64_t playing_memory(const PreparedJob& prepared, std::size_t subgame);
/// What is left of a process's memory for keeping subgames, once there is room to read one more, or
/// to solve it. The answer may be negative.
std::int64_t room_for_playing(const PreparedJob& prepared, const Capacity& capacity, bool solves);

/// Throws `InputError` if one of these shards fits on no rank.
void check_memory(const PreparedJob& prepared, std::span<const std::int64_t> shards,
                  std::span<const Capacity> ranks, CostOf cost_of = refining_cost);

/// Throws `InputError` if any shard fits on no rank, or the trunk does not fit on the coordinator.
void check_memory(const PreparedJob& prepared, std::span<const Capacity> ranks,
                  CostOf cost_of = refining_cost);

/// Writes a number of bytes for people, such as "1.5 GB".
std::string bytes_text(std::int64_t bytes);

}  // namespace efce
