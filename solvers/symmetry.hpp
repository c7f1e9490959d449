// Finds the parts of a circuit that play the same role, as a game's symmetries make many do.
#pragma once

#include <optional>
#include <vector>

#include "solvers/circuit.hpp"

namespace efce {

/// Sorts wires and forms into classes such that the members of a class look alike from both sides:
/// their gates, and what they read or are read by, have the same classes and weights.
struct Symmetry {
  /// By wire and by form: the first member of its class.
  std::vector<Wire> first_wires;
  std::vector<Form> first_forms;
};

/// The fewest classes, by colour refinement, or nothing if they are too many to be worth having.
/// Constants that differ only by rounding count as equal, by no more than `leeway` over all of
/// them.
std::optional<Symmetry> find_symmetry(const Circuit& circuit, double leeway);

}  // namespace efce
