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
    PerPlayer<Infoset> infosets;
    PerPlayer<Sequence> sequences;
    Player mover = 0;

    /// After the mover's action. The walk's -1 for "none yet" changes nothing.
    [[nodiscard]] Position after(int action) const {
      Position next = *this;
      if (action > 0) next.sequences[mover] = Sequence(sequences[mover] + action);
      return next;
    }
  };

  RegionBuilder(bool is_trunk, Names names);

  /// Records a decision node. Returns the position after its first action, and the record of its
  /// infoset if that is new, for the caller to complete.
  std::pair<Position, InfosetRecord*> add_decision(const State& state, const Position& position);
  void add_leaf(const State& state, const Position& position);

  /// Real infosets so far.
  [[nodiscard]] std::uint32_t infoset_count(Player player) const {
    return found_[player].size() - 1;
  }

  Region finish() &&;

 private:
  void add_text(const State& state, Player player);

  Names names_;
  PerPlayer<JaggedArray<char>> texts_;
  PerPlayer<std::vector<InfosetRecord>> found_;
  PerPlayer<std::unordered_map<Key, Infoset>> by_key_;
  /// For each node: its infoset, and the last opposing infoset on the path to it.
  PerPlayer<std::vector<std::pair<Infoset, Infoset>>> meetings_;
  std::vector<Leaf> leaves_;
  std::int64_t nodes_ = 0;
};

}  // namespace efce
