// Runs side by side, as a CSV file.
#pragma once

#include <ostream>

#include "io/json/comparison.hpp"

namespace efce {

/// Writes a row for each run, with every number exact. A cell is empty where a run has no such
/// value.
void write_comparison(std::ostream& out, const Comparison& comparison);

}  // namespace efce
