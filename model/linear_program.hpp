// A sparse linear program, as solvers take it and as it is exported.
#pragma once

#include <cstdint>
#include <vector>

#include "base/sparse_matrix.hpp"

namespace efce {

/// Minimise `constant` plus the sum of each variable times its cost.
struct LinearProgram {
  struct Variable {
    double cost = 0;
    /// A variable that is not free is at least 0.
    bool is_free = false;
  };

  /// The sum of a row's coefficients times their variables is at most `bound`, or equal to it.
  struct Row {
    double bound = 0;
    bool is_equation = false;
  };

  double constant = 0;
  std::vector<Variable> variables;
  std::vector<Row> rows;
  /// The matrix has a row for each of `rows`, and a column for each of `variables`. No coefficient
  /// is 0, and no row has a column twice.
  SparseMatrix<> matrix;
};

}  // namespace efce
