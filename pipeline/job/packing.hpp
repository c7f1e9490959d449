// How subgames are packed into shards, and shards into parts.
#pragma once

#include <span>
#include <vector>

#include "io/store/outline.hpp"

namespace efce {

/// A subgame's entries, and the flows of its diagram if it has one.
std::int64_t size_of(const SubgameOutline& subgame);

/// A measure of the time that a subgame takes, in entries.
std::int64_t work_of(const SubgameOutline& subgame);

/// Gives each subgame a shard: its own if there are few, else one for a batch of small ones.
void assign_shards(std::span<SubgameOutline> subgames);

/// The numbers of all shards.
std::vector<std::int64_t> all_shards(const Outline& outline);

/// The shards of one part out of `parts`, which have about the same number of entries.
std::vector<std::size_t> shards_of_part(const Outline& outline, std::size_t part,
                                        std::size_t parts);

}  // namespace efce
