// Runs side by side: the job keys in which they differ, and their results.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "efce/summary.hpp"
#include "io/json/json.hpp"
#include "model/outcome.hpp"

namespace efce {

struct ComparedRun {
  std::filesystem::path folder;
  /// The run's state, as `efce status` names it.
  std::string state;
  /// An object with the run's value of each of the comparison's keys, or null where it has none.
  Json values;
  /// The summary, if the run has a result.
  std::optional<Summary> summary;
  /// The resolved job, if the folder has one.
  Json job;
  /// Why the run has no result, where that is known.
  std::string error;
};

struct Comparison {
  std::vector<std::string> keys;
  std::vector<ComparedRun> runs;

  /// The players of the run that has the most, or two if no run has a summary.
  [[nodiscard]] Range<Player> players() const;
};

/// A row of the comparison as a table: an object whose members are the cells. Every run has the
/// same columns, with one of each figure for each of these players.
Json table_row(const ComparedRun& run, Range<Player> players);

/// The list `runs` of summaries, and the list `unfinished` of the runs without one.
Json to_json(const Comparison& comparison);

}  // namespace efce
