// The first stage: cut the game, evaluate the blueprint at the ports, and share out the slack.
#pragma once

#include <memory>

#include "pipeline/parallel/context.hpp"
#include "pipeline/run/folder.hpp"
#include "pipeline/run/prepared_job.hpp"

namespace efce {

/// How far to go: the regions' sizes, then those of their diagrams and solvers, then the bounds.
enum class Extent { kRegionsOnly, kSizesOnly, kBounds };

/// Every rank calls it. It writes nothing.
std::unique_ptr<PreparedJob> prepare(const Context& context, Inputs inputs,
                                     Extent extent = Extent::kBounds);

/// How much of a user's own game is compared at once with the game that was prepared. The rest is
/// compared as each subgame is built.
enum class Recheck { kTrunk, kAllRules };

/// The prepared job of a folder's prepared.h5, which must be whole. One from efce 1.0 is worked out
/// anew, for what it lacks. Every rank calls it, and it writes nothing.
std::unique_ptr<PreparedJob> open_prepared(const Context& context, Inputs inputs,
                                           Recheck recheck = Recheck::kTrunk);

}  // namespace efce
