#include "pipeline/store/paths.hpp"

#include <fmt/format.h>

#include "io/job/overrides.hpp"

namespace efce {

std::optional<RunFolder> folder_at(const std::filesystem::path& path) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) return RunFolder(path);
  if (path.filename() != "job.yaml") return {};
  const RunFolder folder(path.has_parent_path() ? path.parent_path() : ".");
  return folder.is_run() ? std::optional(folder) : std::nullopt;
}

JobSpec read_job_at(const std::filesystem::path& path, JobReading reading) {
  const auto folder = folder_at(path);
  if (!folder) return read_job(path, reading);
  folder->require_run();
  for (const std::string_view setting : reading.overrides) {
    if (!setting.starts_with(std::string(kSweepKey) + ".")) continue;
    throw InputError(fmt::format("{} is a run folder, and a sweep starts from a job or game file",
                                 folder->path().string()));
  }
  reading.default_output = folder->path();
  return read_job(folder->path() / "job.yaml", reading);
}

std::optional<Sweep> sweep_at(const std::filesystem::path& path, const JobReading& reading) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored) || folder_at(path)) return {};
  return Sweep::read(path, reading);
}

bool is_job_file(const std::filesystem::path& path) {
  std::error_code ignored;
  return (path.extension() == ".yaml" || path.extension() == ".yml") &&
         std::filesystem::is_regular_file(path, ignored);
}

std::filesystem::path folder_named_by(const std::filesystem::path& job_file,
                                      const std::vector<std::string>& overrides) {
  if (const auto folder = folder_at(job_file)) return folder->path();
  const JobReading reading = job_reading(overrides);
  const std::optional<Sweep> sweep = sweep_at(job_file, reading);
  return sweep ? sweep->output : read_job(job_file, reading).output;
}

Mode mode_at(const std::filesystem::path& path, const JobSpec& job, Mode asked) {
  const auto folder = folder_at(path);
  std::error_code ignored;
  const bool goes_on_with_solve = folder && seeks_equilibrium(folder->identity().mode) &&
                                  std::filesystem::equivalent(folder->path(), job.output, ignored);
  return goes_on_with_solve ? Mode::kSolve : asked;
}

}  // namespace efce
