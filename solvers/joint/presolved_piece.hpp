// A piece of a joint run's circuit as the solver takes it, and the way back to its table.
#pragma once

#include <vector>

#include "solvers/joint/colouring.hpp"
#include "solvers/presolve/fold.hpp"

namespace efce {

/// A presolved piece holds nothing of its region. The entries of its circuit are places in
/// `shares`.
struct PresolvedPiece {
  Layer layer = Layer::kBody;
  Circuit circuit;
  Wiring wiring;
  /// A share for each class of the splits' wires, in an order that is the same for pieces that are
  /// alike.
  std::vector<double> shares;
  Unfolding unfolding;

  /// Keeps only the shares, with `best` for the circuit's entries.
  void settle(std::span<const double> best);
};

/// The piece stands for `copies` that are alike, itself among them.
PresolvedPiece presolve(JointPiece piece, const JointFolding& folding, std::size_t copies = 1);

/// Puts the settled shares of this piece, or of the one that stood for it, into its table.
void take_shares(JointPiece& piece, const JointFolding& folding, std::span<const double> shares);

}  // namespace efce
