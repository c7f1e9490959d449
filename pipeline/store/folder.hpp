// A run folder: where its files lie, whose it is, and its copy of the job.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/job/sweep.hpp"
#include "io/store/outline.hpp"
#include "io/store/result.hpp"
#include "pipeline/job/inputs.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

class RunFolder {
 public:
  explicit RunFolder(std::filesystem::path path) : path_(std::move(path)) {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path prepared_file() const { return path_ / "prepared.h5"; }
  [[nodiscard]] std::filesystem::path summary() const { return path_ / "summary.json"; }
  [[nodiscard]] std::filesystem::path report() const { return path_ / "report.html"; }
  /// Checkpoints, and notes on what is running.
  [[nodiscard]] std::filesystem::path work() const { return path_ / "work"; }
  /// A joint run's outline and checkpoints.
  [[nodiscard]] std::filesystem::path joint_work() const { return work() / "joint"; }

  /// Whether it is, or lies in, something that efce writes in the folder.
  [[nodiscard]] bool owns(const std::filesystem::path& file) const;

  /// What run.json says.
  struct Identity {
    std::string fingerprint;
    /// `kRefine` or `kSolve`. The objective is in the job.
    Mode mode = Mode::kRefine;
  };
  /// Throws `InputError` if this is not a run folder.
  [[nodiscard]] Identity identity() const;
  [[nodiscard]] bool is_run() const { return find_identity().has_value(); }
  void require_run() const { static_cast<void>(identity()); }
  /// Throws unless prepared.h5 is whole, and says what mends it.
  [[nodiscard]] Outline read_outline() const;
  /// Throws `IncompleteError` if the run is not finished.
  [[nodiscard]] ResultReader result() const;
  /// Its copy of the job, which reads its copies of the inputs.
  [[nodiscard]] JobSpec job(const std::vector<std::string>& overrides = {}) const;
  /// Also throws if the overrides, or an edit of the copies, make it another job.
  [[nodiscard]] Inputs load(const std::vector<std::string>& overrides = {}) const;

  /// Throws `InputError` unless `claim` could take the folder. Writes nothing.
  void check_claim(const Inputs& inputs, bool fresh) const;
  /// Makes the folder this job's, with a copy of each input. Only efce's own files are ever
  /// removed.
  void claim(const Inputs& inputs, bool fresh) const;
  /// Throws `InputError` if discarding what the folder holds would lose an input of the job.
  void check_discard(const JobSpec& job) const;
  /// Removes all of efce's files, after which it is no run folder.
  void discard() const;
  /// Whether it holds the job with these very settings.
  [[nodiscard]] bool stores(const JobSpec& job) const;
  /// Stores the job's present method, tolerances and limits.
  void store_job(const JobSpec& job) const;
  /// Removes the verdict, before anything changes that it speaks of.
  void withdraw_result() const;
  /// Notes the version, the job, the hosts, the ranks and the threads of this call.
  void record_call(std::string_view command, const JobSpec& job, const Context& context) const;
  /// Makes the folders that a stage writes to, and clears what killed processes left in them.
  void tidy() const;

 private:
  [[nodiscard]] std::optional<Identity> find_identity() const;
  /// "... belongs to another job", with the keys that differ.
  [[nodiscard]] std::string describe_owner(const Inputs& inputs) const;
  void copy_inputs(const JobSpec& job) const;

  std::filesystem::path path_;
};

/// The run folder that a path stands for: the folder itself, or the one whose job.yaml it is.
std::optional<RunFolder> folder_at(const std::filesystem::path& path);

/// Reads a job file, or a run folder's own job, whose output is that folder unless it is changed.
JobSpec read_job_at(const std::filesystem::path& path, JobReading reading);

/// The sweep of a job file, if it has one. A pipe is not read, as that could be done only once.
std::optional<Sweep> sweep_at(const std::filesystem::path& path, const JobReading& reading);

/// Whether it is a file that is named as job files are.
bool is_job_file(const std::filesystem::path& path);
/// The folder of a job file's run or sweep.
std::filesystem::path folder_named_by(const std::filesystem::path& job_file,
                                      const std::vector<std::string>& overrides);

/// `kSolve` if the path stands for the folder of a solve, and the job goes on in it. Otherwise
/// `asked`.
Mode mode_at(const std::filesystem::path& path, const JobSpec& job, Mode asked);

/// The job as a run folder stores it, with its inputs named by their copies there.
JobSpec with_copied_inputs(JobSpec job);
/// Its job.yaml.
std::string stored_job_text(JobSpec job);

}  // namespace efce
