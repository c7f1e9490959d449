// A first guess at how large a circuit's values and prices are. Each is drawn a little towards 1.
#pragma once

#include <vector>

#include "solvers/circuit/circuit.hpp"

namespace efce::pdhg {

/// By wire: its size if every split were even and no terms cancelled.
std::vector<float> wire_magnitudes(const Circuit& circuit);

/// By form: the size of its price if every constraint's were 1, every deviator chose evenly and no
/// terms cancelled.
std::vector<float> price_magnitudes(const Circuit& circuit);

}  // namespace efce::pdhg
