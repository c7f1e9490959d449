// Forced zeros (presolve/forced_zeros.hpp) in a joint run. A trunk trigger's constraint reaches
// into every subgame, so one rank joins the presolved pieces into one circuit and searches that.
#pragma once

#include <span>

#include "solvers/joint/presolved_piece.hpp"

namespace efce {

/// The most terms and wires, of all pieces together, that are joined.
constexpr std::int64_t kMostJoined = 8'000'000;

/// Removes the forced zeros from the pieces. Every rank calls it with its own pieces and their
/// `numbers`, which go up from the opening to the closing. The outcome does not depend on how they
/// are shared. A problem that is too large for one rank to join is left as it is.
void remove_forced_zeros(std::span<PresolvedPiece> pieces, std::span<const std::uint32_t> numbers,
                         const LayeredCircuit::Sharing& sharing);

}  // namespace efce
