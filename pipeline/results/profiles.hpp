// The plan of a finished run as a lottery over pure profiles.
#pragma once

#include "model/plan/lottery.hpp"
#include "pipeline/job/prepared_job.hpp"

namespace efce {

/// A subgame's profiles come from the mixture that was kept with it, or else from its table. Throws
/// `InputError` for a refinement whose trunk has a decision, for a lottery that is too large, and
/// for a table that has no mixture and does not tell one.
Lottery lottery_of(const PreparedJob& prepared);

}  // namespace efce
