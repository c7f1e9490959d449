// A circuit as a linear program, and the way back from that program's points.
#pragma once

#include <vector>

#include "model/linear_program.hpp"
#include "solvers/circuit.hpp"

namespace efce::lp {

/// A variable is a wire and a row is a form: the wires of a split are at least 0 and add up to its
/// form, a sum equals its form, a maximum is at least each of its forms, and a constraint is at
/// most 0. The cost is the objective, negated.
///
/// Variables are then weights for `score_plan`, and the rows' prices, which are at least 0 for an
/// inequality, are weights for `bound_objective`. Neither reads a sum, so those that cost few terms
/// are written out where they are used, and have no variable and no row.
struct Formulation {
  LinearProgram program;
  /// By variable.
  std::vector<Wire> wires;
  /// By row.
  std::vector<Form> forms;
};

Formulation formulate(const Circuit& circuit);

}  // namespace efce::lp
