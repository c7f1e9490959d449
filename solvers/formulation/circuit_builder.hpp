// Writes a subgame's circuit gate by gate, starting with its scaled extensions.
#pragma once

#include <span>
#include <vector>

#include "solvers/formulation/problem.hpp"
#include "solvers/spaces/extension_visitor.hpp"

namespace efce {

/// A wire, and its value under the blueprint. `kNoWire` stands for a value that is 0 for every
/// plan.
struct Signal {
  Wire wire = kNoWire;
  double blueprint = 0;
};

/// There is always one *open* form, to which the `add` calls append terms. Each `end` call closes
/// it. The builder also keeps the open form's value under the blueprint, from which bounds are
/// made.
class CircuitBuilder final : public ExtensionVisitor {
 public:
  /// Writes the constant, with an input for each of these places of the extended table `blueprint`.
  /// The splits and sums come next, and give wires to more places. The rest are constants.
  CircuitBuilder(std::span<const double> blueprint, CircuitScale scale,
                 std::span<const Entry> inputs = {});

  void split(std::span<const Entry> whole, ActionEntries actions) override;
  void sum(Entry whole, std::span<const Entry> summands) override;
  /// Writes the equation as two constraints, one in each direction.
  void require(Entry whole, ActionEntries actions, double weight) override;

  void add(Signal signal, double coefficient = 1) {
    if (signal.wire == kNoWire) return;
    circuit_.terms.items.emplace_back(signal.wire, coefficient);
    value_ += coefficient * signal.blueprint;
  }
  void add_constant(double value) { add({kConstantWire, 1}, value); }
  void add_entry(Entry entry, double coefficient) {
    const double value = blueprint_[entry] * scale_.probability;
    if (entry_wires_[entry] != kNoWire) {
      add({entry_wires_[entry], value}, coefficient);
    } else if (value != 0) {
      add_constant(coefficient * value);
    }
  }
  /// Adds an entry of the plan times a payoff of the game.
  void add_payoff(Entry entry, double payoff) {
    if (payoff != 0) add_entry(entry, payoff * scale_.payoff);
  }

  /// The open form's value under the blueprint.
  [[nodiscard]] double blueprint_value() const { return value_; }
  /// An expected payoff of the game, in the circuit's scale.
  [[nodiscard]] double scaled(double value) const {
    return value * scale_.probability * scale_.payoff;
  }

  /// Makes the open form one of the choices of the next maximum.
  void end_choice();
  /// The largest of the choices ended since the last gate.
  Signal end_max();
  /// The open form as a wire.
  Signal end_sum();
  /// Takes a matrix of payoffs of the game, for any number of dense gates. Returns its number.
  std::uint32_t add_matrix(DenseMatrix payoffs);
  /// Each row of that matrix times these entries of the plan. The open form must be empty.
  std::vector<Signal> multiply(std::uint32_t matrix, std::span<const Entry> entries);
  /// Constrains the open form to be at most `bound`.
  void end_at_most(double bound);
  /// Makes a multiple of the open form an output to this junction, unless it has no terms.
  void end_output(std::size_t junction, double coefficient);
  /// Makes the open form the objective. Nothing may follow.
  BuiltCircuit end_objective();
  /// The junction of each output.
  [[nodiscard]] const std::vector<std::size_t>& junctions() const { return junctions_; }

 private:
  Wire end(Gate gate, std::uint32_t wires);

  std::span<const double> blueprint_;
  CircuitScale scale_;
  /// The wire of each place in the extended table. A constant has none.
  std::vector<Wire> entry_wires_;
  Circuit circuit_;
  std::vector<Term> outputs_;
  std::vector<std::size_t> junctions_;
  double value_ = 0;
  /// The largest value under the blueprint among the choices of the maximum under way, and whether
  /// one of them had no terms. All choices without terms share one form.
  double best_ = -kInfinity;
  bool has_empty_choice_ = false;
};

}  // namespace efce
