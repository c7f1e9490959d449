// A refined subgame's row in the table of subgames.
#pragma once

#include "base/stopwatch.hpp"
#include "pipeline/job/prepared_job.hpp"
#include "solvers/refine.hpp"

namespace efce {

/// Times the making of one table from its own construction on, and then gives the table's record.
class RecordKeeper {
 public:
  /// `subgame` is `kInTrunk` for a search over the whole game.
  RecordKeeper(const PreparedJob& prepared, std::int64_t subgame, int rank, int thread)
      : prepared_(prepared), subgame_(subgame), rank_(rank), thread_(thread) {}

  /// The store fills in the table's size and its hash.
  [[nodiscard]] SubgameRecord record(const Refinement& result) const;

 private:
  const PreparedJob& prepared_;
  std::int64_t subgame_;
  int rank_;
  int thread_;
  double started_ = unix_time();
  Stopwatch watch_;
};

}  // namespace efce
