// Finds where to cut a game.
#pragma once

#include "pipeline/parallel/context.hpp"
#include "pipeline/run/inputs.hpp"

namespace efce {

/// Gives a job that needs a depth, and has none, the shallowest at which no subgame has more than
/// its `max_entries` entries, or flows if it is to be refined. Every rank calls it.
void choose_cut(const Context& context, JobSpec& job, Mode mode,
                Purpose purpose = Purpose::kRefining);

/// Whether a quick walk shows that this cut leaves a subgame with over `most_entries` entries.
/// Every rank calls it.
bool is_surely_too_high(const Context& context, const Trunk& trunk, std::int64_t most_entries);

}  // namespace efce
