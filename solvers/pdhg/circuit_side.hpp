// What PDHG keeps for every unknown of one side, live or not.
#pragma once

#include <vector>

#include "base/archive.hpp"
#include "base/index.hpp"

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

/// The anchors and the scales of some of a side's unknowns, put aside.
struct Snapshot {
  std::vector<std::uint32_t> places;
  std::vector<double> anchors;
  std::vector<float> scales;

  void write_to(CircuitSide& whole) const {
    for (const auto i : indices(places.size())) {
      whole.anchors[places[i]] = anchors[i];
      whole.scales[places[i]] = scales[i];
    }
  }
  void transfer(Archive& archive) { archive(places, anchors, scales); }
};

}  // namespace efce::pdhg
