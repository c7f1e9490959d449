// The commands that run stages. Every rank calls one, and gets the same answer or the same error.
#pragma once

#include <filesystem>

#include "pipeline/aggregate/aggregate.hpp"
#include "pipeline/check.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/refine/independent/refine.hpp"

namespace efce {

/// A job, and whether it is to be run or solved.
struct JobRequest {
  JobSpec job;
  Mode mode = Mode::kRefine;
};

/// Reads a job file with the options' overrides and output. A run folder, or its job.yaml, stands
/// for the run or the solve that it holds.
JobRequest read_request(const Context& context, const std::filesystem::path& job_file, Mode mode);

/// Chooses the cut if the job has none, and loads what it names.
Inputs load_job(const Context& context, JobRequest request, Purpose purpose = Purpose::kRefining);

/// Judges the job's blueprint, and writes nothing.
Judgement check_job(const Context& context, JobRequest request);

/// Throws the `InputError` with which the run folder would refuse the job. Writes nothing.
void preflight(const Context& context, const Inputs& inputs);

/// Each of these does only what the run folder lacks.
Forecast prepare_job(const Context& context, Inputs inputs);
RefineCounts refine_folder(const Context& context, const std::filesystem::path& folder,
                           const Selection& selection);
Conclusion run_job(Context& context, Inputs inputs);

Conclusion aggregate_folder(const Context& context, const std::filesystem::path& folder);

/// A run that has no folder.
struct HeldRun {
  std::unique_ptr<PreparedJob> prepared;
  HeldTables tables;
  Conclusion conclusion;
  /// What result.h5 would hold, but for the trunk's table.
  StoredResult result;
};

/// The same stages as `run_job`, on one rank. It writes nothing.
HeldRun run_in_memory(const Context& context, Inputs inputs);

}  // namespace efce
