// How subgames are packed into shards, and shards into parts.
#pragma once

#include <span>
#include <vector>

#include "io/store/outline.hpp"

namespace efce {

/// Its entries, and in a game with chance the flows of its diagram too.
std::int64_t size_of(const SubgameOutline& subgame);

/// A measure of the time that it takes, in entries.
std::int64_t work_of(const SubgameOutline& subgame);

/// Gives each subgame a shard: its own if there are few, else one for a batch of small ones.
void assign_shards(std::span<SubgameOutline> subgames);

/// The shards of one part out of `parts`, which have about the same number of entries.
std::vector<std::size_t> shards_of_part(const Outline& outline, std::size_t part,
                                        std::size_t parts);

}  // namespace efce
