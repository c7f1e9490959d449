// Finds the bodies of a joint run that are alike (alike/canonical_form.hpp) without building them,
// so that only one of each kind need be built and coloured.
#pragma once

#include <span>
#include <vector>

#include "solvers/alike/canonical_form.hpp"
#include "solvers/joint/colouring.hpp"

namespace efce {

/// Bodies cannot be compared if they have diagrams, whose entrances no form knows of, or other than
/// two players.
inline bool can_compare_bodies(const JointProblem& problem) {
  return problem.trunk.space.takes_any_blueprint() && has_pairs(problem.trunk.subgame.trees.size());
}

/// The form matches only junctions that have one of these classes.
CanonicalForm form_of_body(const JointProblem& problem, const Region& subgame,
                           const Partition& junctions);

/// A body's signature, and the junctions that it may read or write, in the order of its form.
struct BodyShape {
  static BodyShape of(const JointProblem& problem, const Region& subgame,
                      const Partition& junctions);

  Key signature = 0;
  std::vector<Junction> ends;

  void transfer(Archive& archive) { archive(signature, ends); }
};

/// For each body, its *model*: the first that is like it, and whose ends have the same classes.
std::vector<std::uint32_t> find_models(std::span<const BodyShape> shapes,
                                       const Partition& junctions);

/// The colours of a body, from those of its model.
PieceColours carry_over(PieceColours colours, const BodyShape& model, const BodyShape& body);

}  // namespace efce
