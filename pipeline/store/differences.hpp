// Says how two jobs differ, in the keys of a job file.
#pragma once

#include <string>

#include "io/job/job.hpp"

namespace efce {

/// The keys that make a run folder one job's: the game, the blueprint, the cut, the bounds and the
/// objective. The others may change from one run to the next.
enum class Keys { kIdentity, kAll };

/// Returns a text such as "game.width is 3 there and 4 here", which is empty if the jobs agree.
/// Input files are compared by their contents.
std::string describe_differences(const JobSpec& there, const JobSpec& here, Keys keys);

}  // namespace efce
