// Where each relevant pair of sequences lies in the table of a region with two players.
#pragma once

#include <optional>
#include <span>

#include "base/jagged_array.hpp"
#include "base/stop_point.hpp"
#include "model/layout/sequence_tree.hpp"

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
class PairLayout {
 public:
  PairLayout() = default;
  PairLayout(Trees trees, const DecisionNodes& nodes);
  PairLayout(Trees trees, std::span<const Connection> connections);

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

  /// Whether some play comes to the player's infoset after the opposing one of this link of it.
  /// Every infoset comes after the opposing `kDummyInfoset`.
  [[nodiscard]] bool comes_later(Player player, Infoset infoset, const Link& link) const {
    const Link* first = player == 0 ? &link : find(0, link.other, infoset);
    return (later_[first - links_[0].items.data()] & (1U << static_cast<unsigned>(player))) != 0;
  }

  /// The block of a link of the player's infoset.
  static Block block(Trees trees, Player player, Infoset infoset, const Link& link) {
    if (player == 0) return {link.start, trees[1][link.other].actions, 1};
    return {link.start, 1, trees[1][infoset].actions};
  }

  /// The entry of a pair, or nothing if the pair is not relevant.
  [[nodiscard]] std::optional<Entry> find_entry(Trees trees, Situation pair) const {
    const Infoset first = trees[0].infoset_of(pair[0]);
    const Link* link = find(0, first, trees[1].infoset_of(pair[1]));
    if (link == nullptr) return {};
    return block(trees, 0, first, *link)
        .at(trees[0].action_of(pair[0]), trees[1].action_of(pair[1]));
  }

  /// Calls `visit(pair, entry)` for each entry, borrowed ones too.
  template <typename Visit>
  void for_each_entry(Trees trees, const Visit& visit) const {
    for (const Infoset infoset : trees[0].infosets()) {
      for (const Link& link : links(0, infoset)) {
        stop_point();
        Entry at = link.start;
        for (const Sequence first : trees[0][infoset].sequences()) {
          for (const Sequence second : trees[1][link.other].sequences()) {
            const std::array pair{first, second};
            visit(Situation(pair), at);
            ++at;
          }
        }
      }
    }
  }

  /// Calls `visit(other)` for each infoset that is connected to this one, in ascending order.
  template <typename Visit>
  void for_each_connected(PlayersInfoset own, const Visit& visit) const {
    for (const Link& link : links(own.player, own.infoset))
      visit(PlayersInfoset{1 - own.player, link.other});
  }

  /// For each player, each sequence's entry against the empty one.
  [[nodiscard]] ByPlayer<std::vector<double>> marginals(Trees trees,
                                                        std::span<const double> table) const;

 private:
  /// For each player's infosets, some opposing ones from which all that are connected follow.
  using Meetings = PerPlayer<JaggedArray<Infoset>>;

  void lay_out(Trees trees, const Meetings& met);
  PerPlayer<JaggedArray<Link>> links_;
  /// For each link of player 1, a bit for each player whose infoset `comes_later`.
  std::vector<std::uint8_t> later_;
  std::uint32_t own_entries_ = 0;
  std::uint32_t entries_ = 0;
};

}  // namespace efce
