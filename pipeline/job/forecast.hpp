// The sizes, memory and disk of a job that has not run, as `--dry-run` prints them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pipeline/job/sizing.hpp"

namespace efce {

struct Forecast {
  GameSize game;
  std::int64_t subgames = 0;
  std::int64_t shards = 0;
  std::int64_t trunk_entries = 0;
  std::int64_t largest_subgame = 0;
  /// The flows in all the subgames' full diagrams, and in the largest. Both are 0 without any.
  std::int64_t flows = 0;
  std::int64_t most_flows = 0;
  /// How many subgames grow a diagram.
  std::int64_t grown = 0;
  int threads = 1;
  /// The peak of the busiest rank with those threads, and the least that a rank can finish with.
  std::int64_t peak_memory = 0;
  std::int64_t least_memory = 0;
  std::int64_t disk = 0;
  /// The message with which these ranks would refuse the job, or empty if it fits.
  std::string misfit;

  /// How memory falls with more ranks, where each rank must keep its subgames throughout.
  struct Sharing {
    struct Peak {
      int ranks = 1;
      std::int64_t memory = 0;
    };
    /// The ranks that the figures above are for.
    int ranks = 1;
    /// The fewest ranks that hold the job in the memory that each may use, if any number does.
    std::optional<int> ranks_needed;
    /// The subgames that are solved. Each of the others is like one of them.
    std::int64_t distinct_subgames = 0;
    /// The peaks on 1, 2, 4, ... ranks, as long as more have something to hold.
    std::vector<Peak> by_ranks;
  };
  std::optional<Sharing> sharing;
};

/// The forecast for handing out the subgames one at a time, as threads fall idle.
Forecast forecast_apart(const PreparedJob& prepared, std::span<const Capacity> ranks);

}  // namespace efce
