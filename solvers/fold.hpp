// Folds a circuit along its symmetry, so that parts which look alike are solved once.
#pragma once

#include <span>
#include <vector>

#include "solvers/symmetry.hpp"

namespace efce {

/// The way back from the weights of a folded circuit to those of all its copies.
struct Unfolding {
  /// An entry that stands for several actions of its split.
  struct Share {
    Entry entry = 0;
    std::uint32_t actions = 1;
  };
  struct Copy {
    Entry entry = 0;
    Entry original = 0;
  };
  std::vector<Share> shares;
  std::vector<Copy> copies;

  /// `weights` is by entry.
  void apply(std::span<double> weights) const;
  /// The other way: the weights of the folded circuit's entries, from those of a symmetric plan.
  [[nodiscard]] std::vector<double> folded(std::vector<double> weights) const;
};

struct Folded {
  /// A form may read a wire several times, and a sum may have one term, until it is presolved.
  Circuit circuit;
  Unfolding unfolding;
};

/// Keeps one member of each class. The optimum stays the same: giving each wire the mean of its
/// class keeps a plan's welfare, and adds no violation, as that is convex. A constraint stands for
/// the sum of its class, so a plan has the same score once it is unfolded.
///
/// `weights` is by entry. An entry that is kept gets the weight of all the actions it stands for.
Folded fold(const Circuit& circuit, const Symmetry& symmetry, std::span<double> weights);

}  // namespace efce
