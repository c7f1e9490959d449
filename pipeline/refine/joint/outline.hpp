// What every rank must know of a joint run's problem before any piece of it is built.
#pragma once

#include <vector>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"
#include "solvers/joint/presolved_piece.hpp"

namespace efce {

struct JointOutline {
  JointSurvey survey;
  /// The junctions' classes. Empty unless the problem is folded across subgames.
  Partition junctions;
  /// By subgame: the first that is like it, which stands for it in the solver.
  std::vector<std::uint32_t> originals;
  /// By subgame, if the problem is folded across them: the wires of its folded circuit.
  std::vector<std::int64_t> folded_wires;

  [[nodiscard]] bool is_folded() const { return !junctions.classes.empty(); }
  void transfer(Archive& archive) { archive(survey, junctions, originals, folded_wires); }
};

/// Both refer to their arguments.
JointProblem joint_problem(const PreparedJob& prepared, const JointSurvey& survey);
JointFolding joint_folding(const PreparedJob& prepared, const JointOutline& outline);

/// Surveys the subgames, and if it `folds`, looks for symmetry among them. Every rank calls it, and
/// it writes nothing.
JointOutline outline_jointly(const Context& context, const PreparedJob& prepared,
                             bool folds = true);

/// An outline takes a few passes over the game, so the run folder keeps it while there is work to
/// do. `load_outline` makes and stores one that is not there. Every rank calls each.
void store_outline(const Context& context, const PreparedJob& prepared,
                   const JointOutline& outline);
JointOutline load_outline(const Context& context, const PreparedJob& prepared);

}  // namespace efce
