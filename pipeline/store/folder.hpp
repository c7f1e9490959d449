// A run folder: where its files lie, whose it is, and its copy of the job.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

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
  /// The copy of a blueprint that is a CSV file, or that CFR computed.
  [[nodiscard]] std::filesystem::path blueprint_file() const {
    return path_ / "inputs/blueprint.csv";
  }
  /// The folder for checkpoints, and notes on what is running.
  [[nodiscard]] std::filesystem::path work() const { return path_ / "work"; }

  /// Whether the file is, or lies in, something that efce writes in the folder.
  [[nodiscard]] bool owns(const std::filesystem::path& file) const;

  /// What run.json says.
  struct Identity {
    std::string fingerprint;
    /// The mode is `kRefine` or `kSolve`. The objective is in the job.
    Mode mode = Mode::kRefine;
  };
  /// Throws `InputError` if this is not a run folder.
  [[nodiscard]] Identity identity() const;
  [[nodiscard]] bool is_run() const { return find_identity().has_value(); }
  [[nodiscard]] bool belongs_to(const Inputs& inputs) const {
    return find_identity().value_or(Identity()).fingerprint == inputs.fingerprint;
  }
  void require_run() const { static_cast<void>(identity()); }
  /// Throws unless prepared.h5 is whole, and says what mends it.
  [[nodiscard]] Outline read_outline() const;
  /// Throws `IncompleteError` if the run is not finished.
  [[nodiscard]] ResultReader result() const;
  /// The folder's copy of the job, which reads its copies of the inputs.
  [[nodiscard]] JobSpec job(const std::vector<std::string>& overrides = {}) const;
  /// Loads the folder's job with its inputs. Also throws if the overrides, or an edit of the
  /// copies, make it another job.
  [[nodiscard]] Inputs load(const std::vector<std::string>& overrides = {}) const;

  /// Throws `InputError` unless `claim` could take the folder. Writes nothing.
  void check_claim(const Inputs& inputs, bool fresh) const;
  /// Makes the folder this job's, with a copy of each input. Only efce's own files are ever
  /// removed.
  void claim(const Inputs& inputs, bool fresh) const;
  /// Throws `InputError` if discarding what the folder holds would lose an input of the job.
  void check_discard(const JobSpec& job) const;
  /// Removes all of efce's files, after which the folder is no run folder.
  void discard() const;
  /// Whether the folder holds the job with these very settings.
  [[nodiscard]] bool stores(const JobSpec& job) const;
  /// Stores the job's present method, tolerances and limits.
  void store_job(const JobSpec& job) const;
  /// Removes the verdict, before anything changes that it speaks of.
  void withdraw_result() const;
  /// Notes the version, the job, the hosts, the ranks and the threads of this call.
  void record_call(std::string_view command, const JobSpec& job, const Context& context) const;
  /// Makes the folders that a phase writes to, and clears what killed processes left in them.
  void tidy() const;

 private:
  [[nodiscard]] std::optional<Identity> find_identity() const;
  /// Says "... belongs to another job", with the keys that differ.
  [[nodiscard]] std::string describe_owner(const Inputs& inputs) const;
  void copy_inputs(const JobSpec& job) const;

  std::filesystem::path path_;
};

/// The job as a run folder stores it, with its inputs named by their copies there.
JobSpec with_copied_inputs(JobSpec job);
/// The text of the folder's job.yaml for this job.
std::string stored_job_text(JobSpec job);

}  // namespace efce
