// What PDHG keeps for every unknown of one side, live or not.
#pragma once

#include <vector>

#include "base/archive.hpp"

namespace efce::pdhg {

/// The arrays are indexed by wire, by form or by junction. `Iterate` explains them.
struct CircuitSide {
  CircuitSide() = default;
  explicit CircuitSide(std::vector<float> guesses)
      : magnitudes(std::move(guesses)), scales(magnitudes), anchors(magnitudes.size()) {}

  /// Guesses at the sizes of the values, of which only the ratios matter.
  std::vector<float> magnitudes;
  std::vector<float> scales;
  std::vector<double> anchors;

  void transfer(Archive& archive) { archive(scales, anchors); }
};

}  // namespace efce::pdhg
