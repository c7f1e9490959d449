// The folder of a sweep: the list of its combinations, a run folder for each, and why any failed.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/job/sweep.hpp"
#include "pipeline/threads/failure.hpp"

namespace efce {

class SweepFolder {
 public:
  explicit SweepFolder(std::filesystem::path path) : path_(std::move(path)) {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path report() const { return path_ / "report.html"; }
  [[nodiscard]] std::filesystem::path folder_of(const Combination& combination) const {
    return path_ / combination.name;
  }

  [[nodiscard]] bool is_sweep() const;
  /// The combinations of the sweep that was last run here. Throws `ValidationError` if the list is
  /// damaged.
  [[nodiscard]] std::vector<Combination> combinations() const;
  /// Whether the file lies in a sweep's folder, and is one of the sweep's own files.
  static bool is_own_file(const std::filesystem::path& file);
  /// Whether the file is one of the sweep's own files, or one of a run's.
  [[nodiscard]] bool owns(const std::filesystem::path& file) const;

  /// Throws `InputError` unless `claim` could take the folder. Writes nothing.
  void check_claim(const Sweep& sweep, bool fresh) const;
  /// Lists the sweep's combinations. The run folders of others stay where they are.
  void claim(const Sweep& sweep, bool fresh) const;
  /// Removes the sweep's own files, and leaves its run folders.
  void discard() const;

  /// How the last call on a combination ended.
  struct Note {
    Failure failure;
    /// Whether the sweep's job was refused there. What the run folder holds is then not that job's,
    /// and does not count for the sweep until its job file is accepted.
    bool is_refusal = false;
  };
  [[nodiscard]] Note note_on(const Combination& combination) const;
  /// Keeps the note on a combination. Calls that run at the same time each write their own note.
  void write_note(const Combination& combination, const Note& note) const;

 private:
  [[nodiscard]] std::filesystem::path note_file(const Combination& combination) const;

  std::filesystem::path path_;
};

}  // namespace efce
