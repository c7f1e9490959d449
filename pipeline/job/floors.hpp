// A job's floors on payoffs, as the solvers take them.
#pragma once

#include "pipeline/job/prepared_job.hpp"
#include "solvers/formulation/problem.hpp"

namespace efce {

/// The list is empty if the job has no floors, or has been prepared without its bounds.
std::vector<PayoffFloor> floors_of(const PreparedJob& prepared);

/// Throws the `InputError` for floors that are proven to be out of reach.
[[noreturn]] void refuse_floors(const JobSpec& job);

}  // namespace efce
