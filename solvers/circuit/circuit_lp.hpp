// A circuit as a linear program, and the way back from that program's points.
#pragma once

#include <vector>

#include "base/archive.hpp"
#include "model/linear_program.hpp"
#include "solvers/circuit/circuit.hpp"

namespace efce {

/// A variable is a wire and a row is a form: the wires of a split are at least 0 and add up to its
/// form, a sum equals its form, a maximum is at least each of its forms, and a constraint is at
/// most 0. The cost is the objective, negated.
///
/// Variables are then shares for `score_plan`, and the rows' prices, which are at least 0 for an
/// inequality, are prices for `bound_objective`. Neither reads a sum, so those that cost few terms
/// are inlined where they are used, and have no variable and no row. So are all dense gates.
///
/// The first variables are free ones for the inputs, and the last rows set the outputs to 0.
struct CircuitLp {
  LinearProgram program;
  /// The wire of each variable.
  std::vector<Wire> wires;
  /// The form of each row.
  std::vector<Form> forms;
  Range<std::uint32_t> inputs;
  Range<std::uint32_t> outputs;
};

/// Some of a circuit's gates, with some of their forms. It has every gate that those forms read.
struct SubCircuit {
  /// The gates in ascending order, with the objective last.
  std::vector<std::uint32_t> gates;
  /// The forms in ascending order. Each of the gates has at least one.
  std::vector<Form> forms;
  /// The inputs that the forms read, in ascending order.
  std::vector<Wire> inputs;

  bool operator==(const SubCircuit&) const = default;
  void transfer(Archive& archive) { archive(gates, forms, inputs); }
};

/// Writes the programs of any number of subcircuits of one circuit, all with the same sums inlined.
class LpWriter {
 public:
  explicit LpWriter(const Circuit& circuit);

  [[nodiscard]] bool is_inlined(Wire wire) const { return places_[wire] >= kInlined; }
  /// The program is the same for any number of threads.
  CircuitLp write(const SubCircuit& subcircuit, int threads = 1);

 private:
  static constexpr std::uint32_t kInlined = 1U << 31U;

  class RowWriter;

  [[nodiscard]] bool is_inlined_gate(std::size_t gate) const {
    return circuit_.wires(gate).size() > 0 && is_inlined(circuit_.first_wire[gate]);
  }
  void add_variables(const SubCircuit& subcircuit, CircuitLp& lp);

  const Circuit& circuit_;
  /// For each wire, its variable in the program last written, or `kInlined` plus the first form of
  /// its sum or dense gate.
  std::vector<std::uint32_t> places_;
  std::size_t last_nonzeros_ = 0;
};

/// The linear program of a circuit that is not in pieces.
CircuitLp as_linear_program(const Circuit& circuit);

}  // namespace efce
