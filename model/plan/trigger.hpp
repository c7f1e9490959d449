// The points at which a player may leave the mediator. A solution concept is its list of them:
//
//     concept  one trigger for each  row          obeys        alternatives
//     efce     action (I, a)         (I, a)       (I, a)       I's other actions
//     efcce    infoset I             I's parent   I's actions  I's actions
//     nfcce    player                empty        empty        empty
//
// An infoset with one action has no trigger, and "empty" is the empty sequence. The first concept
// is that of von Stengel and Forges, "Extensive-Form Correlated Equilibrium: Definition and
// Computational Complexity", 2008. For the others see Farina, Bianchi and Sandholm, "Coarse
// Correlation in Extensive-Form Games", AAAI 2020.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "model/layout/sequence_tree.hpp"
#include "model/settings.hpp"

namespace efce {

struct Trigger {
  /// Where the player leaves, which is also where the trigger lies. `kDummyInfoset` stands for the
  /// time before the game.
  Infoset infoset;
  /// The trigger's place among that infoset's triggers.
  std::uint32_t index = 0;
  /// The last advice that the player has heard. The others go on by this row of the plan.
  Sequence row;
  /// The infoset's actions, of which a player who stays is advised one.
  Range<Sequence> obeyed;
  /// The trigger's alternatives are the infoset's actions but for this one.
  std::optional<Sequence> excluded;

  /// Arrays that are indexed by sequence keep a trigger's value here.
  [[nodiscard]] Sequence id() const { return Sequence(obeyed.first); }
  /// Whether a player who leaves here may play this action, of its infoset or of one below.
  [[nodiscard]] bool allows(Sequence sequence) const { return sequence != excluded; }
};

/// An infoset's triggers. They are in the order of the actions that they obey, and share none.
/// Their rows are consecutive actions of one infoset.
std::vector<Trigger> triggers_at(Concept solution_concept, const SequenceTree& tree,
                                 Infoset infoset);

/// A solve hands out no slack, so one that has a trigger before the game cannot be cut, not even at
/// a public draw. Its one subgame takes that trigger as its own. `trees` are of any region.
inline bool must_stay_whole(Mode mode, Concept solution_concept, Trees trees) {
  return seeks_equilibrium(mode) && std::ranges::any_of(trees, [&](const SequenceTree& tree) {
           return !triggers_at(solution_concept, tree, kDummyInfoset).empty();
         });
}

}  // namespace efce
