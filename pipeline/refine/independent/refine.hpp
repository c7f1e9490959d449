// The second stage: refine the subgames that the run folder does not hold yet.
#pragma once

#include <optional>
#include <vector>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"
#include "pipeline/store/activity.hpp"
#include "pipeline/store/held.hpp"

namespace efce {

/// All subgames, unless one of the two is given.
struct Selection {
  struct Part {
    std::size_t index = 0;
    std::size_t count = 1;
  };
  std::optional<Part> part;
  std::optional<std::vector<Range<std::uint32_t>>> only;
};

/// Throws `InputError` for a subgame that does not exist, or that no rank has the memory for.
void check_selection(const Context& context, const PreparedJob& prepared,
                     const Selection& selection);

struct RefineCounts {
  std::int64_t selected = 0;
  std::int64_t refined_now = 0;
};

/// Every rank calls it. Damaged and foreign shards are done again.
RefineCounts refine_subgames(const Context& context, const PreparedJob& prepared,
                             const Selection& selection, ActivityNote& note);

/// Refines every subgame, for a job that runs on one rank and has no folder.
HeldTables refine_in_memory(const Context& context, const PreparedJob& prepared);

}  // namespace efce
