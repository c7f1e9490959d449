// One piece of a joint run's circuit, as it is built from its region.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/formulation/circuit_builder.hpp"
#include "solvers/joint/problem.hpp"

namespace efce {

/// A piece refers to the problem, and a body to its region.
class JointPiece {
 public:
  static JointPiece opening(const JointProblem& problem);
  static JointPiece body(const JointProblem& problem, const Region& subgame);
  static JointPiece closing(const JointProblem& problem);

  /// These two methods fill in `table` from the shares that it holds. `junctions` has the
  /// probabilities that the opening writes, and a body reads.
  void write_outputs(std::span<double> junctions);
  void read_inputs(std::span<const double> junctions);

  Layer layer = Layer::kBody;
  /// The circuit lacks the gates that nothing reads.
  Circuit circuit;
  Wiring wiring;
  /// The piece's extended table, which starts as shares that give the blueprint.
  std::vector<double> table;

 private:
  explicit JointPiece(Layer own_layer) : layer(own_layer) {}
  /// Takes the region's borrowed entries, and its diagram's entrances.
  std::vector<Junction> list_ends(const JointProblem& problem, const Region& region);
  void finish(CircuitBuilder& builder);

  std::shared_ptr<const Region> opening_;
  std::unique_ptr<ScaledExtensions> extensions_;
  /// The places in the table of a body's inputs, or of the opening's outputs.
  std::vector<Entry> ends_;
};

}  // namespace efce
