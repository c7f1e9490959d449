// Where each situation lies in the table of a region with one player, or with more than two.
//
// At a node, the players' last sequences are a situation with an entry. So is the same with one
// player's sequence replaced by a *row*: the empty sequence, or any action of an infoset of theirs
// on the path. Those are all that obedient play, and one player who leaves it, can come to.
#pragma once

#include <optional>

#include "base/jagged_array.hpp"
#include "base/stop_point.hpp"
#include "model/layout/situation_set.hpp"

namespace efce {

/// A consistency equation: an entry is the sum of those in which one player's sequence goes on by
/// each action of an infoset.
struct Equation {
  PlayersInfoset mover;
  Entry whole;
  std::span<const Entry> actions;
  /// Whether the mediator draws advice by the equation: it belongs to a node of the infoset, and to
  /// one of that node's situations in which the mover has obeyed. Each entry but the first is an
  /// action of such a *forward* equation.
  bool is_forward = false;
};

/// The region's own entries come first, and then those that it borrows. Both are in the dictionary
/// order of their situations.
class SituationLayout {
 public:
  SituationLayout(Trees trees, const DecisionNodes& nodes);
  /// Lays out these situations, given end to end, for a region that has no nodes.
  SituationLayout(Trees trees, std::span<const Sequence> situations,
                  std::span<const Connection> connections);

  [[nodiscard]] std::uint32_t own_entries() const { return own_entries_; }
  [[nodiscard]] std::uint32_t entries() const { return situations_.size(); }
  [[nodiscard]] Situation situation(Entry entry) const { return situations_[entry]; }

  [[nodiscard]] std::optional<Entry> find_entry(Trees /*trees*/, Situation situation) const {
    const std::uint32_t number = situations_.find(situation);
    return number == kNoIndex ? std::nullopt : std::optional(Entry(number));
  }

  /// The entry of a situation with one player's sequence replaced, or `kNoIndex`.
  [[nodiscard]] Entry find_with(Situation situation, Player player, Sequence sequence) const {
    BySeat<Sequence> changed;
    for (const auto seat : indices(situation.size())) changed[seat] = situation[seat];
    changed[player] = sequence;
    return Entry(situations_.find({changed.data(), situation.size()}));
  }

  /// Calls `visit(situation, entry)` for each entry, borrowed ones too.
  template <typename Visit>
  void for_each_entry(Trees /*trees*/, const Visit& visit) const {
    for (const Entry entry : indices<Entry>(entries())) {
      stop_point();
      visit(situation(entry), entry);
    }
  }

  /// Calls `visit(other)` for each infoset that is connected to this one, by player and then in
  /// ascending order. Every player's `kDummyInfoset` counts as connected to it.
  template <typename Visit>
  void for_each_connected(PlayersInfoset own, const Visit& visit) const {
    for (const PlayersInfoset other : connected_[own.player][own.infoset]) visit(other);
  }

  /// Fills in the entries of an infoset's actions, against the other sequences of a situation.
  /// Returns whether all of them have one.
  bool find_actions(Situation situation, Player player, const InfosetRecord& infoset,
                    std::vector<Entry>& actions) const;

  /// Calls `visit(equation)` for each one among the region's own entries whose situations all have
  /// entries. A forward equation comes after one that has its `whole` as an action.
  template <typename Visit>
  void for_each_equation(Trees trees, const Visit& visit) const {
    std::vector<Entry> actions;
    for (const Entry first : indices<Entry>(own_entries_)) {
      stop_point();
      const Situation at = situation(first);
      for (const Player player : indices<Player>(at.size())) {
        const Infoset infoset = trees[player].infoset_of(at[player]);
        const InfosetRecord& record = trees[player][infoset];
        if (infoset == kDummyInfoset || at[player] != record.first) continue;
        const Entry whole = find_with(at, player, record.parent);
        if (whole != kNoIndex && find_actions(at, player, record, actions))
          visit(Equation{{player, infoset}, whole, actions, is_drawn_by(first, player)});
      }
    }
  }

  /// Whether the entry is an action of one of the player's forward equations.
  [[nodiscard]] bool is_drawn_by(Entry entry, Player player) const {
    return (movers_[entry] >> static_cast<unsigned>(player) & 1U) != 0;
  }

  /// For each player, the probability that their advice includes each sequence. Most such
  /// situations have no entry, so each infoset's actions get shares as they do in the sum of its
  /// forward equations. That is exact for a product, except that an infoset gets nothing if it
  /// takes two players who disobey to come there.
  [[nodiscard]] ByPlayer<std::vector<double>> marginals(Trees trees,
                                                        std::span<const double> table) const;

 private:
  /// A set of players, with a bit for each.
  using Movers = std::uint16_t;
  static_assert(kMaxPlayers <= 16);

  void add_actions(Trees trees, std::span<Sequence> situation, Player mover);
  void put_in_order(Trees trees);
  void connect(Trees trees, std::span<const Connection> connections);

  SituationSet situations_;
  /// For each entry, the players of whose forward equations it is an action.
  std::vector<Movers> movers_;
  std::uint32_t own_entries_ = 0;
  ByPlayer<JaggedArray<PlayersInfoset>> connected_;
};

}  // namespace efce
