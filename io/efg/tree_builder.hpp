// Builds a stored tree from its nodes in preorder, and keeps track of the path to the next one.
#pragma once

#include <span>

#include "io/efg/tree.hpp"

namespace efce {

class TreeBuilder {
 public:
  using Index = GameTree::Index;

  /// An action at an infoset. The infoset is `GameTree::kNone` before a player's first move.
  struct Move {
    Index infoset = GameTree::kNone;
    int action = 0;
    bool operator==(const Move&) const = default;
  };

  explicit TreeBuilder(ByPlayer<std::string> player_names, std::string title = {});

  /// Adds an infoset that the next node is the first of, and returns its index. Only one of chance
  /// has probabilities.
  Index add_infoset(std::int64_t number, Player player, std::string_view name,
                    std::span<const std::string> labels,
                    std::span<const double> probabilities = {});
  /// Adds the next node. Its first child comes next.
  void add_node(Index infoset);
  void add_leaf(std::span<const double> payoffs);

  [[nodiscard]] const GameTree& tree() const { return tree_; }
  [[nodiscard]] bool is_complete() const { return is_complete_; }
  /// The moves that lead to the next node.
  [[nodiscard]] std::span<const Move> path() const { return path_; }
  /// The moves that lead to an infoset's first node. This takes a search of the tree.
  [[nodiscard]] std::vector<Move> path_to(Index infoset) const;

  /// The player's last move on the path.
  [[nodiscard]] Move last_move(Player player) const { return last_moves_[seat_of(player)]; }
  /// The last move of an infoset's player before its first node. By induction, a player recalls
  /// every own move if all nodes of each infoset follow that same move.
  [[nodiscard]] Move move_before(Index infoset) const { return moves_before_[infoset]; }

  GameTree finish() && { return std::move(tree_); }

 private:
  /// What is kept beside each move of the path.
  struct Fork {
    Index first_child = 0;
    Move earlier_own_move;
  };

  static std::size_t seat_of(Player player) { return player - kChancePlayer; }
  [[nodiscard]] GameTree::Node& next_node();

  GameTree tree_;
  std::vector<Move> path_;
  std::vector<Fork> forks_;
  /// Chance has the first seat.
  std::array<Move, kMaxPlayers + 1> last_moves_;
  std::vector<Move> moves_before_;
  bool is_complete_ = false;
};

}  // namespace efce
