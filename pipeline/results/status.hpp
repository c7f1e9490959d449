// How far a run has come. It only reads, so it is safe while jobs are at work on the folder.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "efce/summary.hpp"

namespace efce {

struct Status {
  /// Empty until the job is prepared.
  std::optional<GameSize> game;
  std::int64_t total = 0;
  std::int64_t done = 0;
  std::int64_t converged = 0;
  std::int64_t running = 0;
  std::int64_t left = 0;
  std::vector<std::string> damaged_shards;
  /// Of the subgames' entries.
  double fraction_done = 0;
  /// On the threads that are at work, or else on one. Empty until a subgame is done.
  std::optional<double> seconds_left;
  std::int64_t threads = 0;
  double blueprint_welfare = 0;
  /// With the blueprint in each subgame that is not done.
  double welfare_so_far = 0;
  /// Once the plan is validated.
  std::optional<Summary> summary;
};

Status read_status(const std::filesystem::path& folder);

}  // namespace efce
