// What every rank must know of a joint run's problem before any piece of it is built.
#pragma once

#include <vector>

#include "pipeline/store/table_store.hpp"
#include "solvers/joint/presolved_piece.hpp"

namespace efce {

/// The folder of a joint run's work files, and the name of one in it.
constexpr const char* kJointWork = "joint";
inline std::string joint_work(const std::string& name) {
  return std::string(kJointWork) + "/" + name;
}

struct JointOutline {
  JointSurvey survey;
  /// The junctions' classes, which are empty unless the problem is folded across subgames.
  Partition junctions;
  /// For each subgame, the first that is like it, which stands for it in the solver.
  std::vector<std::uint32_t> originals;
  /// For each subgame, the one whose table it gets in another order, which may be itself. These are
  /// matched by the forms that the classes `shaping` give.
  std::vector<std::uint32_t> models;
  Partition shaping;
  /// The wires of each subgame's folded circuit, if the problem is folded across subgames.
  std::vector<std::int64_t> folded_wires;

  [[nodiscard]] bool is_folded() const { return !junctions.classes.empty(); }
  void transfer(Archive& archive) {
    archive(survey, junctions, originals, models, shaping, folded_wires);
  }
};

/// The results of `joint_problem` and `joint_folding` refer to their arguments.
JointProblem joint_problem(const PreparedJob& prepared, const JointSurvey& survey);
JointFolding joint_folding(const PreparedJob& prepared, const JointOutline& outline);

/// Surveys the subgames, and if it `folds`, looks for symmetry among them. Every rank calls it, and
/// it writes nothing.
JointOutline outline_jointly(const Context& context, const PreparedJob& prepared,
                             bool folds = true);

/// An outline takes a few passes over the game, so the store keeps it while there is work to do.
WorkFile outline_file(const PreparedJob& prepared);
/// Makes an outline that the store lacks, and saves it if it `folds`. Every rank calls it.
JointOutline load_outline(const Context& context, const PreparedJob& prepared, TableStore& store,
                          bool folds = true);

}  // namespace efce
