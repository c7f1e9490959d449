// The first phase: cut the game, evaluate the blueprint at the ports, and share out the slack.
#pragma once

#include <memory>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// Prepares a job as far as `extent` says, and writes nothing. Every rank calls it.
std::unique_ptr<PreparedJob> prepare(const Context& context, Inputs inputs,
                                     Extent extent = Extent::kBounds);

/// What is worked out again when a prepared job is opened. Each value includes those before it.
enum class Recheck : std::uint8_t {
  /// The rules of a user's own game: the trunk's at once, and a subgame's when it is built.
  kAsBuilt,
  /// All of an outline from before efce 1.2, which lacks what refining and validating now need,
  /// or of one that was measured for another `solver.diagram`.
  kOutline,
  /// All the rules of a user's own game, at once.
  kAllRules,
};

/// The prepared job of a stored outline. One from efce 1.0 is always worked out anew, for what it
/// lacks. Every rank calls this, and nothing is written.
std::unique_ptr<PreparedJob> open_prepared(const Context& context, Inputs inputs, Outline stored,
                                           Recheck recheck);
/// Opens the prepared job of the outline in the job's run folder, which must be whole.
std::unique_ptr<PreparedJob> open_prepared(const Context& context, Inputs inputs,
                                           Recheck recheck = Recheck::kAsBuilt);

}  // namespace efce
