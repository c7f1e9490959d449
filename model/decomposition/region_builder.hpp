// Builds a region from the nodes that a walk meets.
#pragma once

#include <unordered_map>
#include <utility>
#include <vector>

#include "model/decomposition/region.hpp"

namespace efce {

class RegionBuilder {
 public:
  /// Where a walk stands, in the builder's own numbering.
  struct Position {
    BySeat<Sequence> sequences;
    Player mover = 0;
    int depth = 0;
    /// The probability of the chance outcomes so far.
    double chance = 1;
    /// The range of `outcomes_` that belongs to the last chance node on the path.
    Range<std::uint32_t> outcomes;
  };

  RegionBuilder(Range<Player> players, bool is_trunk, Names names);

  /// Records a decision node or a chance node. Nodes must come in depth-first order. Returns the
  /// position to take its actions from, and the record of its infoset if that is new, for the
  /// caller to complete.
  std::pair<Position, InfosetRecord*> add_move(const State& state, const Position& position);
  void add_leaf(const State& state, const Position& position);

  /// The position after an action, from the one that `add_move` returned. The walk's -1 for "none
  /// yet" changes nothing.
  [[nodiscard]] Position after(Position position, int action) const {
    if (action < 0) return position;
    ++position.depth;
    if (position.mover == kChancePlayer) {
      position.chance *= outcomes_[position.outcomes.first + action];
    } else {
      position.sequences[position.mover] = Sequence(position.sequences[position.mover] + action);
    }
    return position;
  }

  /// The position after a chance move whose probability the position already holds. A draw above
  /// the cut may have an outcome for each subgame, so reading them all in each would take quadratic
  /// time.
  [[nodiscard]] Position after_counted_chance(Position position) {
    has_chance_ = true;
    ++position.depth;
    return position;
  }

  /// How many infosets the player has so far, not counting `kDummyInfoset`.
  [[nodiscard]] std::uint32_t infoset_count(Player player) const {
    return found_[player].size() - 1;
  }

  Region finish() &&;

 private:
  Position add_chance(const State& state, Position position);
  void add_text(const State& state, Player player);

  Range<Player> players_;
  Names names_;
  ByPlayer<JaggedArray<char>> texts_;
  ByPlayer<std::vector<InfosetRecord>> found_;
  ByPlayer<std::unordered_map<Key, Infoset>> by_key_;
  DecisionNodes decisions_;
  Leaves leaves_;
  /// The probabilities at each chance node on the present path.
  std::vector<double> outcomes_;
  bool has_chance_ = false;
  std::int64_t nodes_ = 0;
};

}  // namespace efce
