// The commands that run phases, for one job.
#pragma once

#include "cli/commands.hpp"

namespace efce::cli {

/// `job`, if not null, takes the place of the job that `arguments.source` names. `folder` is set as
/// soon as it is known.
Ending run_phases(Context& context, const Arguments& arguments, const JobSpec* job,
                  std::filesystem::path& folder);

}  // namespace efce::cli
