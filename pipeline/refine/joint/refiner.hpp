// The second stage of a joint run: solve one problem over all subgames, and write its tables.
#pragma once

#include "pipeline/refine/independent/refine.hpp"

namespace efce {

/// Throws `InputError` if the folder's plan is not settled, and these ranks lack the memory to
/// solve it again. Every rank calls it.
void check_joint_ranks(const Context& context, const PreparedJob& prepared);

/// Every rank calls it. All is solved again unless the folder holds every table, settled.
RefineCounts refine_jointly(const Context& context, const PreparedJob& prepared,
                            ActivityNote& note);

/// For a job that runs on one rank and has no folder.
HeldTables refine_jointly_in_memory(const Context& context, const PreparedJob& prepared);

}  // namespace efce
