// A first guess at how large a circuit's values and prices are. Each is drawn a little towards 1.
#pragma once

#include <vector>

#include "solvers/circuit/circuit.hpp"

namespace efce::pdhg {

/// Draws any sizes towards 1. Magnitudes assume even splits, which an optimum does not have.
std::vector<float> damped(const std::vector<double>& magnitudes);

/// The size of each wire if every split were even and no terms cancelled. Ends are not damped.
std::vector<float> wire_magnitudes(const Circuit& circuit, Ends ends);

/// The size of each form's price if every constraint's were 1, every deviator chose evenly and no
/// terms cancelled.
std::vector<float> price_magnitudes(const Circuit& circuit, Ends ends);

}  // namespace efce::pdhg
