// A sparse linear program, as solvers take it and as it is exported.
#pragma once

#include <cstdint>
#include <vector>

#include "model/groups.hpp"

namespace efce {

/// Minimise `constant` plus the sum of each variable times its cost.
struct LinearProgram {
  struct Variable {
    double cost = 0;
    /// Any other variable is at least 0.
    bool is_free = false;
  };

  /// The sum of its coefficients times their variables is at most `bound`, or equal to it.
  struct Row {
    double bound = 0;
    bool is_equation = false;
  };

  /// Packed, as coefficients are most of a program's memory.
  struct __attribute__((packed, aligned(4))) Coefficient {
    std::uint32_t index = 0;
    double value = 0;
  };
  using Matrix = Groups<Coefficient>;

  double constant = 0;
  std::vector<Variable> variables;
  std::vector<Row> rows;
  /// Indexed by variable. None is 0, and no row has a variable twice.
  Matrix by_row;

  /// The same coefficients, indexed by row.
  [[nodiscard]] Matrix by_variable() const {
    return Matrix::collect(variables.size(), [&](const auto& put) {
      for (const auto row : indices(rows.size())) {
        for (const Coefficient entry : by_row[row]) put(entry.index, {row, entry.value});
      }
    });
  }
};

}  // namespace efce
