// Finds the wires and forms of a circuit that play the same role, by colour refinement: all start
// with one colour, and each is recoloured by its neighbours' colours until no class splits further.
// A linear program has an optimum that is constant on these classes: Grohe, Kersting, Mladenov and
// Selman, "Dimension Reduction via Colour Refinement", ESA 2014.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/archive.hpp"
#include "solvers/circuit/circuit.hpp"

namespace efce {

/// A hash of all that is known to tell a wire or a form from the others.
using Colour = std::uint64_t;

/// Folding is worth its time if it makes a circuit this many times smaller.
constexpr double kLeastShrinkage = 1.5;

/// Classes are numbered in the order of their first members.
struct Partition {
  /// The class of each member.
  std::vector<std::uint32_t> classes;
  std::uint32_t class_count = 0;
  /// The colour of each class.
  std::vector<Colour> colours;

  void transfer(Archive& archive) { archive(classes, class_count, colours); }
};

/// Makes a class of each colour.
Partition partition(std::span<const Colour> colours);

/// The members of a class look alike from both sides: their gates, and what they read or are read
/// by, have the same classes and coefficients.
struct Symmetry {
  Partition wires;
  Partition forms;
};

/// The fewest classes, by colour refinement, or nothing if they are too many to be worth having.
/// Constants that differ only by rounding count as equal, by no more than `leeway` over all of
/// them. Each input and each output is a class of its own.
std::optional<Symmetry> find_symmetry(const Circuit& circuit, double leeway);

/// Does what `find_symmetry` does for a circuit whose inputs and outputs start with these colours,
/// however many classes that gives. Circuits that are alike get the same colours. Returns nothing
/// if the colours do not settle.
std::optional<Symmetry> find_symmetry_among_pieces(const Circuit& circuit, double leeway,
                                                   std::span<const Colour> inputs,
                                                   std::span<const Colour> outputs);

}  // namespace efce
