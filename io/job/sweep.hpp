// A job file's `sweep`: lists of values for some keys, of which every combination is a job.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/job/job.hpp"

namespace efce {

struct Combination {
  /// The name of the combination's run folder, such as "blueprint.seed=1,game.width=4". It depends
  /// on its own values alone, so a sweep that gains values or lists its keys in another order finds
  /// its runs again.
  std::string name;
  /// An object with the value of each swept key, in the sweep's order.
  Json values;
};

class Sweep {
 public:
  /// Reads a job file's sweep, or returns nothing if it has none. Throws `InputError` for a sweep
  /// that is malformed, or of which no combination is a valid job.
  static std::optional<Sweep> read(const std::filesystem::path& file, const JobReading& reading);
  /// Does what `read` does, on UTF-8 text that stands for the contents of `file`.
  static std::optional<Sweep> parse(std::string text, const std::filesystem::path& file,
                                    const JobReading& reading);

  /// All combinations, in the order in which the last key changes fastest.
  [[nodiscard]] const std::vector<Combination>& combinations() const { return combinations_; }
  /// A combination's job, whose output is its own folder in `output`. Throws `InputError` if it is
  /// not a valid job.
  [[nodiscard]] JobSpec job(std::size_t combination) const;

  /// The folder of the whole sweep.
  std::filesystem::path output;

 private:
  /// Reads a combination's job, with the output of the whole sweep.
  [[nodiscard]] JobSpec read_combination(std::size_t combination) const;

  /// The job file's text is kept, as the file may be edited while the sweep runs.
  std::string text_;
  std::filesystem::path file_;
  JobReading reading_;
  std::vector<Combination> combinations_;
};

}  // namespace efce
