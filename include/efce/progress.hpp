// How far a run has come.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace efce {

/// Where the solver of one subgame stands.
struct SolverProgress {
  /// The subgame's number, or `kInTrunk` in a joint run, whose one solver has the whole game.
  std::int64_t subgame = 0;
  std::int64_t iterations = 0;
  /// The lowest upper bound minus the best plan's welfare. Absent without an objective.
  std::optional<double> gap;
  /// The violation of the solver's own point.
  double violation = 0;

  /// Where a search over a grown diagram stands.
  struct Growth {
    /// The flows that the diagram has now.
    std::int64_t flows = 0;
    /// The welfare of the solver's own point, and the lowest upper bound.
    double welfare = 0;
    double upper_bound = 0;
  };
  std::optional<Growth> growth = std::nullopt;
};

struct Progress {
  /// The stage's name: "cutting", "measuring", "checking shards", "refining" or "validating". A job
  /// without a cut also has "choosing the cut", and a joint run "surveying", "folding", "building"
  /// and "writing". A blueprint from CFR has "running CFR". The text lives as long as the program.
  std::string_view stage;
  /// How many of the stage's items are done, and how many it has. The items are subgames while
  /// refining and validating.
  std::int64_t done = 0;
  std::int64_t total = 0;
  /// How much of the stage's work is done, from 0 to 1.
  double fraction = 0;
  /// The solver of the largest subgame among those that have been solving for a second.
  std::optional<SolverProgress> solver;
};

}  // namespace efce
