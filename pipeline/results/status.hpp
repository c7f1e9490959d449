// How far a run has come. It only reads, so it is safe while jobs are at work on the folder.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "efce/summary.hpp"
#include "io/job/job.hpp"
#include "pipeline/parallel/failure.hpp"

namespace efce {

struct Status {
  /// Empty until the job is prepared.
  std::optional<GameSize> game;
  Objective objective = Objective::kWelfare;
  std::int64_t total = 0;
  std::int64_t done = 0;
  std::int64_t converged = 0;
  std::int64_t running = 0;
  std::int64_t left = 0;
  std::vector<std::string> damaged_shards;
  /// Of the files that speak for the whole run: the first that is damaged, with its remedy.
  Failure damage;
  /// Of the subgames' entries.
  double fraction_done = 0;
  /// On the threads that are at work, or else on one. Empty until a subgame is done.
  std::optional<double> seconds_left;
  /// 0 unless a job is at work on the folder.
  std::int64_t threads = 0;
  double blueprint_welfare = 0;
  /// With the blueprint in each subgame that is not done.
  double welfare_so_far = 0;
  /// Once the plan is validated.
  std::optional<Summary> summary;
};

Status read_status(const std::filesystem::path& folder);

/// How the folder that a job names holds something else than that job. Empty if it does not.
std::string compare_with_folder(JobSpec job);

}  // namespace efce
