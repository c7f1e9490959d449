// What a user is told whose job is sound, but will not give what was hoped for.
#pragma once

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// Warns of a payoff scale that is not the range, or that hides differences.
void warn_about_scale(const Context& context, const PreparedJob& prepared);
/// Gives the warnings of `warn_about_scale`, and warns of a cut that leaves nothing to refine.
void warn_about_job(const Context& context, const PreparedJob& prepared);

}  // namespace efce
