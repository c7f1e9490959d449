// A circuit as a linear program, and the way back from that program's points.
#pragma once

#include <vector>

#include "model/linear_program.hpp"
#include "solvers/circuit/circuit.hpp"

namespace efce {

/// A variable is a wire and a row is a form: the wires of a split are at least 0 and add up to its
/// form, a sum equals its form, a maximum is at least each of its forms, and a constraint is at
/// most 0. The cost is the objective, negated.
///
/// Variables are then shares for `score_plan`, and the rows' prices, which are at least 0 for an
/// inequality, are prices for `bound_objective`. Neither reads a sum, so those that cost few terms
/// are inlined where they are used, and have no variable and no row.
struct CircuitLp {
  LinearProgram program;
  /// By variable.
  std::vector<Wire> wires;
  /// By row.
  std::vector<Form> forms;
};

CircuitLp as_linear_program(const Circuit& circuit);

}  // namespace efce
