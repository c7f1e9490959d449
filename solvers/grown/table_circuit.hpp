// The part of a subgame's circuit that all of its grown diagrams share: the constraints and the
// welfare, as they read the entries.
#pragma once

#include "model/plan/mixture.hpp"
#include "solvers/formulation/problem.hpp"

namespace efce::grown {

/// The Lagrangian at some prices. It is linear in the entries, and so in either continuation of a
/// product.
struct Lagrangian {
  /// For each player, a row for each opposing sequence with its gradient against the player's own.
  /// All borrowed sequences are the empty one here.
  PerPlayer<SparseMatrix<Sequence>> gradients;
  double constant = 0;
  /// The Lagrangian's value at the blueprint.
  double at_blueprint = 0;
};

/// A term that reads an entry, as one of the entry's two sequences sees it. The coefficient is
/// that of the product of the two continuations.
struct Reading {
  Form form;
  Sequence other;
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
  /// An entry of a product is `odds` times the two continuations' numbers for these sequences.
  struct Factors {
    PerPlayer<Sequence> pair;
    double odds = 0;
  };

  const Region& subgame_;
  Circuit circuit_;
  double mass_;
  std::vector<Factors> factors_;
  PerPlayer<JaggedArray<Reading>> readings_;
  std::vector<double> blueprint_values_;
  std::span<const double> blueprint_;
};

}  // namespace efce::grown
