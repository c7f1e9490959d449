// What a path that a user names stands for: a job file, a sweep or a run folder.
#pragma once

#include "io/job/sweep.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {

/// The run folder that a path stands for: the folder itself, or the one whose job.yaml it is.
std::optional<RunFolder> folder_at(const std::filesystem::path& path);

/// Reads a job file, or a run folder's own job, whose output is that folder unless it is changed.
JobSpec read_job_at(const std::filesystem::path& path, JobReading reading);

/// The sweep of a job file, if it has one. A pipe is not read, as that could be done only once.
std::optional<Sweep> sweep_at(const std::filesystem::path& path, const JobReading& reading);

/// Whether the path is a file that is named as job files are.
bool is_job_file(const std::filesystem::path& path);
/// The folder of a job file's run or sweep.
std::filesystem::path folder_named_by(const std::filesystem::path& job_file,
                                      const std::vector<std::string>& overrides);

/// Returns `kSolve` if the path stands for the folder of a solve, and the job goes on in it.
/// Otherwise it returns `asked`.
Mode mode_at(const std::filesystem::path& path, const JobSpec& job, Mode asked);

}  // namespace efce
