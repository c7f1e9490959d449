// The phases, given a sweep: each does for every combination what it does for one job.
#pragma once

#include "cli/commands.hpp"
#include "pipeline/sweep/sweep.hpp"

namespace efce::cli {

/// Throws `Stopped` as a single job does.
Ending run_sweep_phases(const Context& context, const Arguments& arguments,
                        const SweepSource& source);

}  // namespace efce::cli
