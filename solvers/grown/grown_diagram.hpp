// The plans that a search has grown so far, their circuit, and PDHG's point on it.
#pragma once

#include "solvers/grown/table_circuit.hpp"
#include "solvers/pdhg/point.hpp"

namespace efce::grown {

/// A *column* leaves one player's continuation to the solver, and fixes those of the others. So it
/// holds every product with those.
struct Column {
  /// The column that frees this player in a product.
  static Column freeing(Player player, ByPlayer<Continuation> product) {
    product[player] = Continuation();
    return {player, std::move(product)};
  }

  Player free = 0;
  /// The free player's continuation is empty.
  ByPlayer<Continuation> fixed;
  /// For how many rounds in a row the column has had no mass.
  std::uint32_t idle_rounds = 0;

  void transfer(Archive& archive) { archive(free, fixed, idle_rounds); }
};

/// The diagram's first split shares all mass among the blueprint and the columns. Each column then
/// has a split for each infoset of its free player. Their wires are the *flows*. Entries get no
/// wires: the forms of the table circuit read the flows in their place.
class GrownDiagram {
 public:
  /// The diagram starts with no column, at the blueprint.
  explicit GrownDiagram(const TableCircuit& table);

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] std::int64_t flow_count() const { return starts_[pdhg::kPrimal].back() - 1; }

  /// What a column adds to the circuit: its terms, and a few more for each of its flows.
  [[nodiscard]] std::int64_t size_of(const Column& column) const;
  [[nodiscard]] std::int64_t size_of(std::size_t column) const;

  /// Counts another idle round for each column that has no mass, and starts afresh for the others.
  void note_idle_columns();

  /// Keeps the columns that are flagged, and adds new ones with no mass. `lagrangian` gives their
  /// splits the prices to start from.
  void regrow(const std::vector<bool>& keep, std::vector<Column> added,
              const Lagrangian& lagrangian, int threads);

  /// Moves this much mass from the blueprint to a column, whose free player then plays `played`.
  void place(std::size_t column, double weight, const Continuation& played);

  /// The circuit's objective is 0 unless it `has_objective`. There must be a column.
  [[nodiscard]] Circuit circuit(bool has_objective) const;

  /// Where PDHG is to begin on the circuit.
  pdhg::Start point;

  [[nodiscard]] std::span<const double> wires() const { return point.anchors[pdhg::kPrimal]; }
  /// The prices of the table circuit's forms.
  [[nodiscard]] std::span<const double> prices() const {
    return std::span(point.anchors[pdhg::kDual]).subspan(starts_[pdhg::kDual].back());
  }

  // The next three methods describe the plan that has these values on the circuit's wires.

  /// The probability of each column, and last of the blueprint.
  [[nodiscard]] std::vector<double> weights(std::span<const double> wires) const;
  /// What a column's players do.
  [[nodiscard]] ByPlayer<Continuation> product(std::size_t column,
                                               std::span<const double> wires) const;
  [[nodiscard]] Mixture mixture(std::span<const double> wires) const;

  void transfer(Archive& archive);

 private:
  void lay_out(int threads);
  [[nodiscard]] SparseMatrix<Form> list_terms(const Column& column) const;
  [[nodiscard]] Wire wire_of(std::size_t column, Sequence sequence) const;
  void price_splits(std::size_t column, const Lagrangian& lagrangian);

  const TableCircuit& table_;
  /// For each player, the subgame's own infosets, and each own sequence's place among those.
  ByPlayer<std::vector<Infoset>> infosets_;
  ByPlayer<std::vector<std::uint32_t>> places_;
  ByPlayer<std::uint32_t> own_sequences_;

  std::vector<Column> columns_;
  /// For each column, a row for each of its free player's sequences with the forms that read it.
  std::vector<SparseMatrix<Form>> terms_;
  /// The first wire and the first form of each column's splits, and last of the table circuit's
  /// gates.
  pdhg::BySide<std::vector<std::uint32_t>> starts_;
};

}  // namespace efce::grown
