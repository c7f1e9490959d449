// Finds the situations that a diagram's flow adds to: those with its action, in which every other
// sequence is empty or has been advised.
#pragma once

#include "solvers/spaces/frontier.hpp"

namespace efce {

/// Few combinations of the advice are situations. So this searches the sorted list of those that
/// have the action, player by player, and gives up a combination as soon as none is left.
class AdvisedSituations {
 public:
  /// Only the entries in this range are found. They must all be the region's own, or all borrowed.
  AdvisedSituations(const Region& region, const SituationLayout& layout, Range<Entry> entries);

  /// Takes the advice that is connected to an infoset.
  void select(const Frontier& frontier, Frontier::Id infoset);
  /// The entries for an action of that infoset, in ascending order, until the next call.
  std::span<const Entry> find(Sequence action);

 private:
  /// Entries that agree in the sequences of the players before `player`.
  struct Branch {
    std::span<const Entry> entries;
    Player player = 0;
  };

  const SituationLayout& layout_;
  /// For each sequence of each player, the entries that have it.
  ByPlayer<JaggedArray<Entry>> entries_;
  Player mover_ = 0;
  /// Each player's advice, in ascending order.
  ByPlayer<std::vector<Sequence>> advice_;
  std::vector<Branch> branches_;
  std::vector<Entry> found_;
};

}  // namespace efce
