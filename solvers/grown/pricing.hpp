// Pricing: the search for pure profiles at which the Lagrangian is high. That is NP-hard, so this
// is a heuristic, and proves nothing.
#pragma once

#include "solvers/grown/table_circuit.hpp"

namespace efce::grown {

/// For each of a player's sequences, the most that it and all below it add to the Lagrangian
/// against the others' continuations in the product. The empty sequence has the total.
std::vector<double> best_values(const TableCircuit& table, const Lagrangian& lagrangian,
                                Player player, const ByPlayer<Continuation>& product);

/// A pure profile on its way up the Lagrangian. It has an action at every infoset, even at those
/// that it never reaches. An action is changed only for a better one, so the first draw decides the
/// infosets that have no price.
class Climber {
 public:
  Climber() = default;
  /// Draws each action as the product does, and evenly where that never comes.
  Climber(const TableCircuit& table, const Lagrangian& lagrangian,
          const ByPlayer<Continuation>& start, Key seed);

  /// Lets the players respond in turn until none gains. `first` responds first.
  void alternate(Player first);
  /// Tries single changes of the player's actions, each with the responder's best response. That
  /// gets past many a profile at which no player gains alone, and takes far longer.
  void vary(Player player, Player responder);

  /// The Lagrangian at the profile, once it has climbed.
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] const ByPlayer<Continuation>& product() const { return product_; }

 private:
  /// Gives the player a best response, if that raises the value. Returns whether it does.
  bool respond(Player player);

  /// Works out a player's continuation from their actions.
  void follow_actions(Player player);
  [[nodiscard]] const SequenceTree& tree_of(Player player) const {
    return table_->subgame().trees[player];
  }
  [[nodiscard]] Player after(Player player) const {
    return (player + 1) % static_cast<Player>(product_.size());
  }

  const TableCircuit* table_ = nullptr;
  const Lagrangian* lagrangian_ = nullptr;
  /// The sequence that each player takes at each infoset.
  ByPlayer<std::vector<Sequence>> actions_;
  ByPlayer<Continuation> product_;
  double value_ = -kInfinity;
};

}  // namespace efce::grown
