// Linear programs in the MPS format, for other solvers to read.
#pragma once

#include <ostream>
#include <string_view>

#include "model/linear_program.hpp"

namespace efce {

/// Writes free-format MPS, with the shortest digits that read back as the same numbers. Variables
/// are x0, x1, ... and rows r0, r1, .... Readers disagree on the sign of a constant in the
/// objective, so it is the cost of one more variable, `one`, which is fixed at 1.
void write_mps(std::ostream& out, const LinearProgram& program, std::string_view name,
               std::string_view comment = {});

}  // namespace efce
