// The trunk together with the first infosets of every subgame. With chance, these decide how much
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

  PerPlayer<std::vector<Head>> heads;
  /// Connected infosets: one of a player's heads with an opposing infoset of the trunk, and a head
  /// of player 1 with one of player 2.
  PerPlayer<std::vector<std::array<std::uint32_t, 2>>> to_trunk;
  std::vector<std::array<std::uint32_t, 2>> to_heads;
};

Heads list_heads(const Region& trunk, const Region& subgame);

/// A region without leaves that borrows all of the trunk, and owns the heads, each with one action.
Region make_rim(const Region& trunk, const Heads& heads);

}  // namespace efce
