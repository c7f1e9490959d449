// The share of a game that one process works on at a time: the trunk, or one subgame.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/stop_point.hpp"
#include "model/decomposition/leaves.hpp"
#include "model/layout/layout.hpp"

namespace efce {

enum class Names : bool { kWithout, kWith };

/// A subgame's region also borrows the trunk infosets on the paths to it, and the trunk's entries
/// for them. That is all that its consistency equations and its values refer to.
struct Region {
  ByPlayer<SequenceTree> trees;
  Layout layout;
  Leaves leaves;
  /// The leaves that each sequence of each player reaches, as indices into `leaves`.
  ByPlayer<JaggedArray<std::uint32_t>> leaves_by_sequence;
  /// Each infoset's name and then its actions' labels, with a zero byte between them. They are
  /// there only if names were asked for.
  ByPlayer<JaggedArray<char>> texts;
  /// Whether there is a chance node in the region, or on a path to it.
  bool has_chance = false;
  /// What is taken off each player's payoffs before any value is worked out, so that a huge
  /// constant in them costs no digits. All regions of a game have the same, and no gain depends on
  /// it.
  Payoffs offsets{};

  [[nodiscard]] Range<Player> players() const { return players_of(trees); }

  /// A player's payoff at a leaf, less the offset.
  [[nodiscard]] double payoff_at(const Leaf& leaf, Player player) const {
    return leaf.payoffs[player] - offsets[player];
  }

  /// The entry of a situation, or nothing if the plan has none.
  [[nodiscard]] std::optional<Entry> find_entry(Situation situation) const {
    return layout.visit([&](const auto& kind) { return kind.find_entry(trees, situation); });
  }
  /// The entry of a situation that must have one.
  [[nodiscard]] Entry entry(Situation situation) const { return find_entry(situation).value(); }
  /// The entry of the empty sequences, which is 1 in every plan.
  [[nodiscard]] Entry root() const {
    static constexpr BySeat<Sequence> kEmptySequences{};
    return entry({kEmptySequences.data(), trees.size()});
  }

  /// Calls `visit(situation, entry)` for each entry, borrowed ones too.
  template <typename Visit>
  void for_each_entry(const Visit& visit) const {
    layout.visit([&](const auto& kind) { kind.for_each_entry(trees, visit); });
  }

  /// Calls `visit(other)` for each infoset that is connected to this one, by player and then in
  /// ascending order. The other players' dummy infosets are among them.
  template <typename Visit>
  void for_each_connected(PlayersInfoset own, const Visit& visit) const {
    layout.visit([&](const auto& kind) { kind.for_each_connected(own, visit); });
  }

  /// For each player, the probability that their advice includes each sequence.
  [[nodiscard]] ByPlayer<std::vector<double>> marginals(std::span<const double> table) const {
    return layout.visit([&](const auto& kind) { return kind.marginals(trees, table); });
  }

  /// Names a situation as files do. `name` keeps its memory from one call to the next.
  void name_situation(Situation situation, SituationName& name) const {
    name.resize(trees.size());
    for (const Player player : players()) name[player] = trees[player].name(situation[player]);
  }

  /// The block of a link of the player's infoset, in a region with two players.
  [[nodiscard]] Block block(Player player, Infoset infoset, const Link& link) const {
    return PairLayout::block(trees, player, infoset, link);
  }
};

/// The words of one of `Region::texts`. Action `a`, from 1, has the label at index `a`.
inline std::vector<std::string> words_of(std::span<const char> text) {
  std::vector<std::string> words(1);
  for (const char byte : text) {
    if (byte == '\0') {
      words.emplace_back();
    } else {
      words.back() += byte;
    }
  }
  return words;
}

}  // namespace efce
