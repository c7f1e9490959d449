// From the path that a user names to a job's inputs. Every rank makes these calls.
#pragma once

#include <filesystem>

#include "pipeline/job/inputs.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// A job, and whether it is to be run or solved.
struct JobRequest {
  JobSpec job;
  Mode mode = Mode::kRefine;
};

/// Reads a job file with the options' overrides and output. A run folder, or its job.yaml, stands
/// for the run or the solve that it holds. `game`, if given, takes the place of the job's own.
JobRequest read_request(const Context& context, const std::filesystem::path& job_file, Mode mode,
                        std::shared_ptr<const Game> game = {});

/// Chooses the cut if the job has none, and loads what it names.
Inputs load_job(const Context& context, JobRequest request, Purpose purpose = Purpose::kRefining);

/// Loads the job that a run folder holds, with the options' overrides.
Inputs load_folder(const Context& context, const std::filesystem::path& folder);

/// Throws the `InputError` with which the run folder would refuse the job, and writes nothing.
void preflight(const Context& context, const Inputs& inputs);

}  // namespace efce
