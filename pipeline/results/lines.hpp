// Finds the likeliest lines of play of a plan and of its blueprint.
#pragma once

#include "model/outcome.hpp"
#include "pipeline/play/plan.hpp"

namespace efce {

/// The `count` lines that either plan plays most often, with those that are alike counted as one.
/// Those that the plan plays more often than the blueprint, less often and as often take turns.
///
/// It is a branch and bound, as play reaches no node more often than its parent. It takes the
/// likeliest subgames first, and reads no more of them than have `most_entries` entries in all.
LikeliestLines find_likeliest_lines(const PreparedJob& prepared, const TableSource& refined,
                                    std::size_t count, std::int64_t most_entries);

}  // namespace efce
