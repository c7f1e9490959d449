// Finds where to cut a game.
#pragma once

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// Gives a job that needs a depth, and has none, the shallowest at which no subgame has more than
/// its `max_entries` entries, or flows if it is joint or gives that key. If it has no
/// `max_entries`, the subgames must also fit in the options' `max_memory`, and a cut that leaves
/// nothing to refine is refused. Every rank calls it.
void choose_cut(const Context& context, JobSpec& job, Mode mode,
                Purpose purpose = Purpose::kRefining);

/// Warns of a cut that leaves nothing to refine, and names one that would.
void warn_about_empty_cut(const Context& context, const PreparedJob& prepared);

/// Whether a quick walk shows that this cut leaves a subgame with over `most_entries` entries.
/// Every rank calls it.
bool is_surely_too_high(const Context& context, const Trunk& trunk, std::int64_t most_entries);

/// Trying a cut takes a pass over the game, so a long line of moves cannot be tried at every depth.
/// Past the first few, the steps lengthen for as long as the trunk grows slowly.
class DepthSteps {
 public:
  /// Takes the cut that is being tried.
  void note(int depth, std::size_t trunk_nodes);
  /// Whether that cut's trunk is less than twice that of the cut before.
  [[nodiscard]] bool grows_slowly() const { return grows_slowly_; }
  /// The depth to try next.
  [[nodiscard]] int next() const;

 private:
  int depth_ = 0;
  std::size_t trunk_nodes_ = 0;
  bool grows_slowly_ = false;
};

}  // namespace efce
