// Folds a circuit along its symmetry, so that gates which look alike are solved once. symmetry.hpp
// cites the source.
#pragma once

#include <span>
#include <vector>

#include "solvers/presolve/symmetry.hpp"

namespace efce {

/// The way back from the shares of a folded circuit to those of all its copies.
struct Unfolding {
  /// An entry that stands for several actions of its split.
  struct Multiplicity {
    Entry entry;
    std::uint32_t actions = 1;
  };
  struct Copy {
    Entry entry;
    Entry original;
  };
  std::vector<Multiplicity> multiplicities;
  std::vector<Copy> copies;

  /// Turns the folded circuit's shares into those of all its copies. `shares` has one for each
  /// entry.
  void apply(std::span<double> shares) const;
  /// Undoes `apply`: returns the shares of the folded circuit's entries, from those of a symmetric
  /// plan.
  [[nodiscard]] std::vector<double> folded(std::vector<double> shares) const;
};

struct Folded {
  /// A form may read a wire several times, and a sum may have one term, until `remove_dominated`
  /// has run.
  Circuit circuit;
  Unfolding unfolding;
};

/// Keeps one member of each class. The optimum stays the same: giving each wire the mean of its
/// class keeps a plan's welfare, and adds no violation, as that is convex. A constraint or an
/// output stands for the sum of its class, so a plan has the same score once it is unfolded.
///
/// `shares` is by entry. An entry that is kept gets the share of all the actions it stands for.
Folded fold(const Circuit& circuit, const Symmetry& symmetry, std::span<double> shares);

}  // namespace efce
