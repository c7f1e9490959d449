// The points at which a player may leave the mediator. A solution concept is its list of them:
//
//     concept  one trigger for each  row          obeys        alternatives
//     efce     action (I, a)         (I, a)       (I, a)       I's other actions
//     efcce    infoset I             I's parent   I's actions  I's actions
//     nfcce    player                empty        empty        empty
//
// "Empty" is the empty sequence. A committed player has no trigger, and with a sealed mediator nor
// has an infoset with one action. To an informed mediator a player may also keep silent about any
// infoset, so there `efce` and `efcce` both have the trigger of `efcce` at every infoset.
//
// The first concept is that of von Stengel and Forges, "Extensive-Form Correlated Equilibrium:
// Definition and Computational Complexity", 2008. For the others see Farina, Bianchi and Sandholm,
// "Coarse Correlation in Extensive-Form Games", AAAI 2020, and for the informed mediator Zhang and
// Sandholm, "Polynomial-Time Optimal Equilibria with a Mediator in Extensive-Form Games", NeurIPS
// 2022.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "model/decomposition/row_finder.hpp"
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

  /// The trigger's place in an array of `count_trigger_ids` values.
  std::uint32_t id = 0;
  /// Whether a player who leaves here may play this action, of its infoset or of one below.
  [[nodiscard]] bool allows(Sequence sequence) const { return sequence != excluded; }
};

/// Which triggers one player has.
struct TriggerKinds {
  static TriggerKinds of(const SafetySettings& safety, Player player);

  bool after_advice = false;
  bool before_advice = false;
  /// Whether an infoset with one action has a trigger before its advice too.
  bool without_choice = false;
  bool before_game = false;

  [[nodiscard]] bool is_committed() const {
    return !after_advice && !before_advice && !before_game;
  }
};

/// A trigger's id is the first sequence that it obeys. One that comes before other triggers of its
/// infoset has an id past the sequences.
inline std::size_t count_trigger_ids(TriggerKinds kinds, const SequenceTree& tree) {
  return tree.sequences().size() +
         (kinds.after_advice && kinds.before_advice ? tree.infosets().size() : 0);
}

/// An infoset's triggers: any that come after the advice, in the order of the actions, and then any
/// that comes before it.
std::vector<Trigger> triggers_at(TriggerKinds kinds, const SequenceTree& tree, Infoset infoset);

/// Makes each of an infoset's triggers the row that has its `index`.
inline void select_rows(RowFinder& rows, std::span<const Trigger> triggers) {
  const bool has_both_kinds = triggers.front().excluded && !triggers.back().excluded;
  rows.select(triggers.front().infoset, triggers.front().row,
              has_both_kinds ? triggers.back().index : kNoIndex);
}

/// A solve hands out no slack, so one that has a trigger before the game, or floors, cannot be cut,
/// not even at a public draw. Its one subgame takes those constraints as its own.
bool must_stay_whole(Mode mode, const SafetySettings& safety, Range<Player> players);

}  // namespace efce
