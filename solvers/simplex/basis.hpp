// Where the simplex method starts.
#pragma once

#include <vector>

#include "solvers/circuit/circuit.hpp"

namespace efce::simplex {

struct Basis {
  /// Whether each wire is in the basis. Any other wire is 0.
  std::vector<bool> basic_wires;
  /// Whether each form's row is held at its bound.
  std::vector<bool> tight_forms;
};

/// The plan with the most welfare if no constraint counted, and the best deviations from it. It is
/// optimal but for the constraints that it breaks, which is what the dual simplex method needs.
Basis greedy_basis(const Circuit& circuit);

}  // namespace efce::simplex
