// How far a run has come. It only reads, so it is safe while jobs are at work on the folder.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "efce/summary.hpp"
#include "pipeline/store/sweep_folder.hpp"

namespace efce {

struct Status {
  /// The size of the game, which is unknown until the job is prepared.
  std::optional<GameSize> game;
  Objective objective = Objective::kWelfare;
  MediatorKind mediator = MediatorKind::kSealed;
  std::int64_t total = 0;
  std::int64_t done = 0;
  std::int64_t converged = 0;
  std::int64_t running = 0;
  std::int64_t left = 0;
  std::vector<std::string> damaged_shards;
  /// The first damage, with its remedy, among the files that speak for the whole run.
  Failure damage;
  /// The fraction of the subgames' entries that is done.
  double fraction_done = 0;
  /// The time still needed on the threads that are at work, or else on one. It is unknown until a
  /// subgame is done.
  std::optional<double> seconds_left;
  /// The threads at work on the folder, which is 0 unless a job is running there.
  std::int64_t threads = 0;
  double blueprint_welfare = 0;
  /// The welfare with the blueprint in each subgame that is not done.
  double welfare_so_far = 0;
  /// The summary, once the plan is validated.
  std::optional<Summary> summary;
  /// For a run of a sweep: whether it has a folder yet, and how the last call on it failed.
  bool has_started = true;
  Failure failure;
};

Status read_status(const std::filesystem::path& folder);

/// Reads the status of one run of a sweep, which need not have started.
Status read_status_in_sweep(const std::filesystem::path& folder, const SweepFolder::Note& note);

struct SweepStatus {
  struct Run {
    Combination combination;
    std::filesystem::path folder;
    Status status;
  };
  std::filesystem::path folder;
  std::vector<Run> runs;
  /// The damage of the first run that has any.
  Failure damage;
};

SweepStatus read_sweep_status(const std::filesystem::path& folder);

/// The state of a run or a sweep in one word, as the manual lists the states.
std::string_view state_of(const Summary& summary);
std::string_view state_of(const Status& status);
std::string_view state_of(const SweepStatus& sweep);

/// How the folder of a run or a sweep holds something else than the job at `source` with these
/// overrides. The text is empty if it does not.
std::string compare_with_folder(const std::filesystem::path& source,
                                const std::vector<std::string>& overrides,
                                const std::filesystem::path& folder);

}  // namespace efce
