// Builds each rank's pieces of a joint run, and solves them together.
#pragma once

#include <map>
#include <vector>

#include "pipeline/refine/joint/sharing.hpp"
#include "solvers/joint/refine_jointly.hpp"

namespace efce {

/// What a rank has once the solver has ended.
struct JointSolution {
  JointRefinement refinement;
  /// The record of the whole game.
  SubgameRecord record;
  /// What the opening writes, before any mixing.
  std::vector<double> junctions;
  /// The shares of the original of each subgame that this rank writes.
  std::map<std::uint32_t, std::vector<double>> shares;
};

/// Solves the joint problem. Every rank calls it. It keeps checkpoints if the store is lasting, and
/// throws `Stopped` if it is stopped.
JointSolution solve_jointly(const Context& context, const PreparedJob& prepared, TableStore& store,
                            const JointOutline& outline, const JointSharing& sharing);

}  // namespace efce
