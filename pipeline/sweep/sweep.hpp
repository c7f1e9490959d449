// Takes a command through the runs of a sweep. Every rank makes these calls.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "pipeline/refine/refiner.hpp"
#include "pipeline/store/sweep_folder.hpp"

namespace efce {

/// A sweep as a command was given it: by its job file, or by its folder.
struct SweepSource {
  SweepFolder folder;
  std::vector<Combination> combinations;
  /// The sweep of a job file. A folder has none, as each run there has its own copy of its job.
  std::optional<Sweep> jobs;
};

/// The sweep at `source`, or nothing if it is no sweep. A job file gets the options' overrides and
/// output.
std::optional<SweepSource> find_sweep_at(const Context& context,
                                         const std::filesystem::path& source);

/// One combination, as far as this call is to work on it.
struct SweepTask {
  std::size_t combination = 0;
  /// The part to refine, if other calls share the combination's subgames.
  std::optional<Selection::Part> part;
};

/// Deals whole combinations out to the parts. If `splits_runs` is set and there are more parts than
/// combinations, several parts share the subgames of each.
std::vector<SweepTask> tasks_of_part(std::size_t combinations, Selection::Part part,
                                     bool splits_runs);

/// Throws the `InputError` with which the folder would refuse the sweep's job file. The folder is
/// another job's if it holds some of the runs, and would refuse them all. Writes nothing.
void preflight(const Context& context, const Sweep& sweep, Mode mode);

struct SweepCall {
  std::vector<SweepTask> tasks;
  /// Whether a job file's combinations are run or solved.
  Mode mode = Mode::kRefine;
  /// Whether the call writes. If not, the folder is left as it is.
  bool writes = true;
  /// Does one task with the combination's job. It throws its failure or returns it.
  std::function<Failure(Context&, const SweepTask&, const JobSpec&)> work;
};

struct SweepOutcome {
  /// The failure of each combination, if any.
  std::vector<Failure> failures;
  /// The gravest of the failures, with a message that names the combinations.
  Failure failure;
};

/// All ranks share each task in turn, unfinished runs first. A failure is told as a warning, and
/// the others go on. Only a stop ends the call early, which throws `Stopped`.
SweepOutcome run_sweep(const Context& context, const SweepSource& source, const SweepCall& call);

}  // namespace efce
