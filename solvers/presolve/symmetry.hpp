// Finds the wires and forms of a circuit that play the same role, by colour refinement: all start
// with one colour, and each is recoloured by its neighbours' colours until no class splits further.
// A linear program has an optimum that is constant on these classes: Grohe, Kersting, Mladenov and
// Selman, "Dimension Reduction via Colour Refinement", ESA 2014.
#pragma once

#include <optional>
#include <vector>

#include "solvers/circuit/circuit.hpp"

namespace efce {

/// Classes are numbered in the order of their first members.
struct Partition {
  /// By member.
  std::vector<std::uint32_t> classes;
  std::uint32_t class_count = 0;
};

/// The members of a class look alike from both sides: their gates, and what they read or are read
/// by, have the same classes and coefficients.
struct Symmetry {
  Partition wires;
  Partition forms;
};

/// The fewest classes, by colour refinement, or nothing if they are too many to be worth having.
/// Constants that differ only by rounding count as equal, by no more than `leeway` over all of
/// them.
std::optional<Symmetry> find_symmetry(const Circuit& circuit, double leeway);

}  // namespace efce
