#include "pipeline/refine/record.hpp"

#include <algorithm>

namespace efce {

SubgameRecord RecordKeeper::record(const Refinement& result) const {
  const Outline& outline = prepared_.outline;
  const bool is_whole = subgame_ == kInTrunk;
  const SubgameOutline size =
      is_whole ? SubgameOutline{.reach = 1, .blueprint_welfare = outline.blueprint_welfare}
               : outline.subgames[subgame_];
  SubgameRecord record{{.subgame = subgame_,
                        .label = is_whole ? "the whole game" : prepared_.cut.label(subgame_),
                        .entries = size.entries,
                        .reach = size.reach,
                        .blueprint_welfare = size.blueprint_welfare,
                        .refined_welfare = result.welfare,
                        .upper_bound = result.upper_bound,
                        .violation = result.violation,
                        .iterations = result.iterations,
                        .seconds = std::max(watch_.seconds(), result.solver_seconds),
                        .converged = result.converged(),
                        .method = result.method,
                        .termination = result.termination}};
  record.solver_seconds = result.solver_seconds;
  record.started = started_;
  record.rank = rank_;
  record.thread = thread_;
  record.settings = result.stopped ? stopped_settings_hash(prepared_.job(), outline)
                                   : settings_hash(prepared_.job(), outline);
  return record;
}

}  // namespace efce
