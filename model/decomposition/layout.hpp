// Where each relevant pair of sequences lies in a region's table.
#pragma once

#include <optional>
#include <span>

#include "base/jagged_array.hpp"
#include "model/decomposition/sequence_tree.hpp"

namespace efce {

/// An opposing infoset that is connected to a given one, and where their block begins.
struct Link {
  Infoset other;
  Entry start;
};

/// The entries of one connected pair of infosets, as one of the players sees them.
struct Block {
  Entry start;
  std::uint32_t player_stride = 0;
  std::uint32_t opponent_stride = 0;

  [[nodiscard]] Entry at(std::uint32_t player_action, std::uint32_t opponent_action) const {
    return Entry(start + player_action * player_stride + opponent_action * opponent_stride);
  }
};

/// Each connected pair of infosets has a dense block, with a row for each action of player 1.
/// `kDummyInfoset` counts as connected to all. The region's own blocks come first, ordered by
/// player 1's infoset and then player 2's. After them come the trunk's blocks that it borrows.
class Layout {
 public:
  Layout() = default;
  /// `met[player][infoset]` lists the last opposing infoset on the path to each of its nodes.
  Layout(const PerPlayer<SequenceTree>& trees, const PerPlayer<JaggedArray<Infoset>>& met);

  /// How many entries the region owns.
  [[nodiscard]] std::uint32_t own_entries() const { return own_entries_; }
  /// How many entries the region owns or borrows.
  [[nodiscard]] std::uint32_t entries() const { return entries_; }

  /// An infoset's links to the opposing infosets, in ascending order.
  [[nodiscard]] std::span<const Link> links(Player player, Infoset infoset) const {
    return links_[player][infoset];
  }
  /// The links to the opposing infosets in a range.
  [[nodiscard]] std::span<const Link> links(Player player, Infoset infoset,
                                            Range<Infoset> others) const;
  /// The link between two infosets, or null if they are not connected.
  [[nodiscard]] const Link* find(Player player, Infoset infoset, Infoset other) const;

 private:
  PerPlayer<JaggedArray<Link>> links_;
  std::uint32_t own_entries_ = 0;
  std::uint32_t entries_ = 0;
};

}  // namespace efce
