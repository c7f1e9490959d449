// Pricing: the search for pure profiles at which the Lagrangian is high. That is NP-hard, so this
// is a heuristic, and proves nothing.
#pragma once

#include "solvers/grown/table_circuit.hpp"

namespace efce::grown {

/// For each of a player's sequences, the most that it and all below it add to the Lagrangian
/// against the opponent's continuation. The empty sequence has the total.
std::vector<double> best_values(const SequenceTree& tree, const SparseMatrix<Sequence>& gradients,
                                const Continuation& opponent);

/// A pure profile on its way up the Lagrangian. It has an action at every infoset, even at those
/// that it never reaches. An action is changed only for a better one, so the first draw decides the
/// infosets that have no price.
class Climber {
 public:
  Climber() = default;
  /// Draws each action as the product does, and evenly where that never comes.
  Climber(const Region& subgame, const Lagrangian& lagrangian, const PerPlayer<Continuation>& start,
          Key seed);

  /// Lets the players respond in turn until neither gains. `first` responds first.
  void alternate(Player first);
  /// Tries single changes of the player's actions, each with the opponent's best response. That
  /// gets past many a profile at which neither player gains alone, and takes far longer.
  void vary(Player player);

  /// The Lagrangian at the profile, once it has climbed.
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] Continuation continuation(Player player) const;

 private:
  /// Gives the player a best response, if that raises the value. Returns whether it does.
  bool respond(Player player);

  const Region* subgame_ = nullptr;
  const Lagrangian* lagrangian_ = nullptr;
  /// The sequence that each player takes at each infoset.
  PerPlayer<std::vector<Sequence>> actions_;
  double value_ = -kInfinity;
};

}  // namespace efce::grown
