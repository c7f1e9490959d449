// The part of a subgame's circuit that all of its grown diagrams share: the constraints and the
// welfare, as they read the entries.
#pragma once

#include "model/plan/mixture.hpp"
#include "solvers/formulation/problem.hpp"
#include "solvers/grown/contexts.hpp"

namespace efce::grown {

/// The Lagrangian at some prices. It is linear in the entries, and so in each continuation of a
/// product.
struct Lagrangian {
  /// For each player, a row for each context with its gradient against the player's sequences.
  /// All borrowed sequences are the empty one here.
  ByPlayer<SparseMatrix<Sequence>> gradients;
  double constant = 0;
  /// The Lagrangian's value at the blueprint.
  double at_blueprint = 0;
};

/// A term that reads an entry, as one of the entry's sequences sees it. The coefficient is
/// that of the product of the continuations.
struct Reading {
  Form form;
  std::uint32_t context = 0;
  double coefficient = 0;
};

class TableCircuit {
 public:
  /// The problem and the blueprint's table must outlive the circuit.
  TableCircuit(const Problem& problem, std::span<const double> blueprint);

  [[nodiscard]] const Region& subgame() const { return subgame_; }
  /// The circuit's inputs are the subgame's own entries.
  [[nodiscard]] const Circuit& circuit() const { return circuit_; }
  /// The wire of an entry is this many times its probability.
  [[nodiscard]] double mass() const { return mass_; }

  [[nodiscard]] const Contexts& contexts(Player player) const { return contexts_[player]; }

  /// The terms that read an entry of the player's sequence, by ascending form. The empty sequence
  /// has those of all borrowed ones.
  [[nodiscard]] std::span<const Reading> readings(Player player, Sequence sequence) const {
    return readings_[player][sequence];
  }
  /// What the blueprint's entries add to each form, for a mass of 1.
  [[nodiscard]] std::span<const double> blueprint_values() const { return blueprint_values_; }

  /// `prices` are as `bound_objective` takes them. Without the objective, the Lagrangian is high
  /// where the constraints that have a price are met.
  [[nodiscard]] Lagrangian lagrangian(std::span<const double> prices, bool has_objective) const;

 private:
  [[nodiscard]] Sequence sequence_of(Entry entry, Player player) const {
    return situations_[entry * contexts_.size() + player];
  }

  const Region& subgame_;
  Circuit circuit_;
  double mass_;
  /// An own entry of a product is its `odds_` times the continuations' numbers for its situation.
  std::vector<double> odds_;
  std::vector<Sequence> situations_;
  ByPlayer<Contexts> contexts_;
  ByPlayer<JaggedArray<Reading>> readings_;
  std::vector<double> blueprint_values_;
  std::span<const double> blueprint_;
};

}  // namespace efce::grown
