// The trunk together with the first infosets of every subgame. In a diagram, these decide how much
// of the trunk's advice must be drawn together.
#pragma once

#include <span>
#include <vector>

#include "base/archive.hpp"
#include "model/decomposition/region.hpp"

namespace efce {

/// A subgame's *heads* are its infosets whose parent is in the trunk.
struct Heads {
  struct Head {
    Key key = 0;
    /// The head's parent sequence, as the trunk numbers it.
    Sequence parent;
  };

  /// Adds the heads of one more subgame.
  Heads& operator+=(const Heads& other);
  void transfer(Archive& archive) { archive(heads, to_trunk, to_heads); }

  ByPlayer<std::vector<Head>> heads;
  /// The connections of a head to an infoset of the trunk, and to another head. A head goes by its
  /// place in `heads`.
  std::vector<Connection> to_trunk;
  std::vector<Connection> to_heads;
};

Heads list_heads(const Region& trunk, const Region& subgame);

/// A region without leaves that borrows all of the trunk, and owns the heads, each with one action.
Region make_rim(const Region& trunk, const Heads& heads);

}  // namespace efce
