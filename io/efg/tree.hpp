// A whole game tree in flat arrays, as read from an .efg or .nfg file.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "efce/game.hpp"
#include "model/game/players.hpp"

namespace efce {

struct GameTree {
  using Index = std::uint32_t;
  static constexpr Index kNone = std::numeric_limits<Index>::max();

  struct Node {
    /// The node's infoset, or `kNone` at a leaf.
    Index infoset;
    /// Where the node's children start in `nodes`, or a leaf's place among those in `payoffs`.
    Index first;
  };
  struct Infoset {
    std::int64_t number;
    /// The player who moves here, or `kChancePlayer`, as the format gives chance nodes infosets
    /// too.
    Player player;
    int actions;
    /// The label that names the infoset. Those of its actions follow.
    Index name;
    /// Where the outcomes of a chance infoset start in `probabilities`.
    Index first_outcome;
  };

  /// A title is kept only for a tree that has no file of its own.
  std::string title;
  /// The root is first, and the children of a node stand together.
  std::vector<Node> nodes;
  std::vector<Infoset> infosets;
  ByPlayer<std::string> player_names;
  /// The leaves' payoffs, end to end.
  std::vector<double> payoffs;
  std::vector<double> probabilities;
  /// Every label, end to end.
  std::string label_text;
  std::vector<std::size_t> label_starts{0};

  [[nodiscard]] Range<Player> players() const { return players_of(player_names); }

  Index add_label(std::string_view text) {
    label_text += text;
    label_starts.push_back(label_text.size());
    return static_cast<Index>(label_starts.size() - 2);
  }
  [[nodiscard]] std::string_view label(Index index) const {
    return std::string_view(label_text)
        .substr(label_starts[index], label_starts[index + 1] - label_starts[index]);
  }
};

/// The game whose keys are the tree's infoset numbers.
std::unique_ptr<Game> make_tree_game(GameTree tree);
/// The title of a game from `make_tree_game`. Other games have none.
std::string_view title_of(const Game& game);

}  // namespace efce
