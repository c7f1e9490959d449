// The share of a game that one process works on at a time: the trunk, or one subgame.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/stop_point.hpp"
#include "model/decomposition/layout.hpp"

namespace efce {

/// With chance, several leaves may share one pair of sequences.
struct Leaf {
  PerPlayer<Sequence> sequences;
  PerPlayer<double> payoffs{};
  /// The product of the probabilities of the chance outcomes on the leaf's path.
  double chance = 1;
};

enum class Names : bool { kWithout, kWith };

/// A subgame's region also borrows the trunk infosets on the paths to it, and the trunk's entries
/// for them. That is all that its consistency equations and its values refer to.
struct Region {
  PerPlayer<SequenceTree> trees;
  Layout layout;
  std::vector<Leaf> leaves;
  /// The leaves that each sequence of each player reaches, as indices into `leaves`.
  PerPlayer<JaggedArray<std::uint32_t>> leaves_by_sequence;
  /// Each infoset's name and then its actions' labels, with a zero byte between them. They are
  /// there only if names were asked for.
  PerPlayer<JaggedArray<char>> texts;
  /// Whether there is a chance node in the region, or on a path to it.
  bool has_chance = false;
  /// What is taken off each player's payoffs before any value is worked out, so that a huge
  /// constant in them costs no digits. All regions of a game have the same, and no gain depends on
  /// it.
  PerPlayer<double> offsets{};

  /// The payoffs at a leaf, less the offsets.
  [[nodiscard]] PerPlayer<double> payoffs_at(const Leaf& leaf) const {
    return {leaf.payoffs[0] - offsets[0], leaf.payoffs[1] - offsets[1]};
  }

  [[nodiscard]] Block block(Player player, Infoset infoset, const Link& link) const {
    if (player == 0) return {link.start, trees[1][link.other].actions, 1};
    return {link.start, 1, trees[1][infoset].actions};
  }

  /// The entry of a pair that must be relevant.
  [[nodiscard]] Entry entry(Player player, Sequence played, Sequence other) const {
    const Infoset infoset = trees[player].infoset_of(played);
    const Link& link = *layout.find(player, infoset, trees[1 - player].infoset_of(other));
    return block(player, infoset, link)
        .at(trees[player].action_of(played), trees[1 - player].action_of(other));
  }
  [[nodiscard]] Entry entry(const PerPlayer<Sequence>& pair) const {
    return entry(0, pair[0], pair[1]);
  }
  /// The entry of a pair, or nothing if the pair is not relevant.
  [[nodiscard]] std::optional<Entry> find_entry(const PerPlayer<Sequence>& pair) const {
    if (layout.find(0, trees[0].infoset_of(pair[0]), trees[1].infoset_of(pair[1])) == nullptr)
      return {};
    return entry(pair);
  }

  /// Calls `visit(pair, entry)` for each entry, borrowed ones too.
  template <typename Visit>
  void for_each_entry(const Visit& visit) const {
    for (const Infoset infoset : trees[0].infosets()) {
      for (const Link& link : layout.links(0, infoset)) {
        stop_point();
        Entry at = link.start;
        for (const Sequence first : trees[0][infoset].sequences()) {
          for (const Sequence second : trees[1][link.other].sequences()) {
            visit(PerPlayer<Sequence>{first, second}, at);
            ++at;
          }
        }
      }
    }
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
