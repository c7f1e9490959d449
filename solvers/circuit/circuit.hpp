// The subgame problem in the one form that every solver reads: a circuit of gates. The mediator
// picks the shares of each split, so as to maximise the objective with every constraint at most 0.
// docs/mathematics.md works through an example.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/sparse_matrix.hpp"

namespace efce {

/// A gate reads linear *forms* of earlier gates' *wires*, and writes wires of its own.
enum class Gate : std::uint8_t {
  /// The constant reads no form. Its first wire, `kConstantWire`, is 1, and any others are the
  /// circuit's *inputs*. It is the first gate.
  kConstant,
  /// A sum reads one form, whose value is its wire.
  kSum,
  /// A split reads one form, never negative, which the mediator shares out among its wires.
  kSplit,
  /// A maximum reads several forms, of which a deviator picks the largest for its wire.
  kMax,
  /// A constraint reads one form, which must be at most 0, and has no wire.
  kConstraint,
  /// The objective's last form is to be maximised, and any others are the circuit's *outputs*. It
  /// has no wire, and is the last gate.
  kObjective,
  /// A price is a constraint in a transposed circuit. It reads no form, and its wire holds minus
  /// the constraint's price.
  kPrice,
  /// A dense gate reads several forms, and its wires are a matrix times them. Many such gates can
  /// share one matrix. Only PDHG and the two passes below take a circuit that has them.
  kDense,
};

using Wire = Index<struct WireTag>;
using Form = Index<struct FormTag>;

constexpr Wire kConstantWire{0};
constexpr Wire kNoWire{kNoIndex};

/// The share of an action that presolve keeps in the place of others, if it would otherwise be 0.
/// A split whose shares are all 0 is even, which would bring the dropped actions back.
constexpr double kLeastShare = 1e-290;

/// A form is the sum of its terms, each a coefficient times a wire.
using Term = Nonzero<Wire>;

/// The matrix of a dense gate, with a row for each of its wires and a column for each of its forms.
struct DenseMatrix {
  std::uint32_t rows = 0;
  /// The coefficients, column by column.
  std::vector<double> cells;
  /// The mean of their absolute values.
  double mean_size = 0;

  [[nodiscard]] std::span<const double> column(std::size_t index) const {
    return std::span(cells).subspan(index * rows, rows);
  }
};

/// Gates are in topological order, and each has a run of consecutive forms and one of wires.
struct Circuit {
  std::vector<Gate> gates;
  /// Each gate's first form and first wire, with one more of each for the end.
  std::vector<Form> first_form{Form(0)};
  std::vector<Wire> first_wire{Wire(0)};
  /// The forms' coefficients, with a row for each form, and a column for each wire.
  SparseMatrix<Wire> terms;
  /// For each wire of a split, in order: its place in the subgame's extended table.
  std::vector<Entry> entries;
  /// The dense gates, in order, and the matrices that they use.
  struct DenseGate {
    std::uint32_t gate = 0;
    std::uint32_t matrix = 0;
  };
  std::vector<DenseGate> dense_gates;
  std::vector<DenseMatrix> matrices;

  [[nodiscard]] Range<Form> forms(std::size_t gate) const {
    return {first_form[gate], first_form[gate + 1]};
  }
  [[nodiscard]] Range<Wire> wires(std::size_t gate) const {
    return {first_wire[gate], first_wire[gate + 1]};
  }
  [[nodiscard]] std::size_t form_count() const { return first_form.back(); }
  [[nodiscard]] std::size_t wire_count() const { return first_wire.back(); }

  /// Only a piece of a layered circuit has inputs and outputs.
  [[nodiscard]] Range<Wire> inputs() const { return {kConstantWire + 1, first_wire[1]}; }
  [[nodiscard]] Range<Form> outputs() const { return {first_form[gates.size() - 1], objective()}; }
  [[nodiscard]] Form objective() const { return Form(form_count() - 1); }

  /// The value of a form, where `values` has that of each wire.
  [[nodiscard]] double value_of(Form form, std::span<const double> values) const {
    double sum = 0;
    for (const Term term : terms[form]) sum += term.coefficient * values[term.column];
    return sum;
  }

  /// The dense gate that has this wire, or null if the wire is not a dense gate's.
  [[nodiscard]] const DenseGate* dense_gate_of(Wire wire) const;
  /// The matrix of a gate, which must be dense.
  [[nodiscard]] const DenseMatrix& matrix_of(std::size_t gate) const {
    return matrices[dense_gate_of(first_wire[gate])->matrix];
  }
  /// Works out the wires of a dense gate in `values`.
  void multiply(std::size_t gate, std::span<double> values) const;

  /// Room that is never written costs no memory, and spares the copies of a growing vector.
  void reserve_gates(std::size_t count) {
    gates.reserve(count);
    first_form.reserve(count + 1);
    first_wire.reserve(count + 1);
  }

  void shrink_to_fit() {
    gates.shrink_to_fit();
    terms.items.shrink_to_fit();
    terms.starts.shrink_to_fit();
    first_form.shrink_to_fit();
    first_wire.shrink_to_fit();
    entries.shrink_to_fit();
  }

  /// Adds a gate that reads the forms closed since the last gate. Returns its first wire.
  Wire add_gate(Gate gate, std::uint32_t wires) {
    gates.push_back(gate);
    first_form.emplace_back(terms.size());
    const Wire first = first_wire.back();
    first_wire.emplace_back(first + wires);
    return first;
  }
};

/// The first invariant that the circuit breaks, or nothing. The check is for assertions and tests:
///
/// - the arrays' lengths agree, and there is an entry for each wire of a split;
/// - the constant is the first gate and the objective the last, and there is no other of either;
/// - each gate has the forms and wires that its kind calls for;
/// - a form reads only wires of earlier gates, with finite coefficients.
std::optional<std::string> broken_invariant(const Circuit& circuit);

/// The circuit that computes the Lagrangian's gradient. All is in reverse order, and forms trade
/// places with wires, splits with maxima, and the constant with the objective. There must be no
/// dense gate.
Circuit transposed(Circuit circuit);

using ShareOf = std::function<double(Entry)>;

/// Gives each wire a number: the share of its entry for a wire of a split, and 0 for any other.
/// The entries are asked for in their order.
std::vector<double> shares_by_wire(const Circuit& circuit, const ShareOf& share_of);

/// A number for each of a circuit's inputs and outputs. A pass from the first gate to the last is
/// given those of the inputs and finds those of the outputs, and a pass back does the opposite.
struct Ends {
  std::span<const double> given;
  std::span<double> found;
};

struct Score {
  double welfare = 0;
  /// The sum of the amounts by which constraints are broken, and the largest of them.
  double violation = 0;
  double worst_violation = 0;
};

/// Evaluates the plan in which each split divides its form in proportion to `shares`, which is by
/// wire. Negative shares count as 0, and a split whose shares are all 0 is even. `broken`, if it
/// has a place for each form, gets a 1 at each constraint that is broken.
Score score_plan(const Circuit& circuit, std::span<const double> shares, Ends ends = {},
                 std::span<double> broken = {});

/// An upper bound on the objective of every feasible plan, which holds for any `prices`. They are
/// by form: a constraint's is its Lagrange multiplier, and those of a maximum give the deviator's
/// strategy, as shares give a split's. The bound is the most that the mediator can make of the
/// objective less each constraint times its price. Each output counts for what it is given, and
/// what each input is worth is found.
double bound_objective(const Circuit& circuit, std::span<const double> prices, Ends ends = {});

}  // namespace efce
