// The subgame problem in the one form that every solver reads: a circuit of gates.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/groups.hpp"

namespace efce {

/// A gate reads linear *forms* of earlier gates' *wires*, and writes wires of its own.
enum class Gate : std::uint8_t {
  /// No form. Its wire is 1. It is the first gate, so this is wire 0.
  kConstant,
  /// One form, which is its wire.
  kSum,
  /// One form, never negative, which the mediator shares out among its wires.
  kSplit,
  /// Several forms, of which a deviator picks the largest for its wire.
  kMax,
  /// One form, which must be at most 0. No wire.
  kConstraint,
  /// One form, to be maximised. No wire. It is the last gate.
  kObjective,
  /// A constraint in a transposed circuit: no form, and minus its price on its wire.
  kPrice,
};

using Wire = std::uint32_t;
using Form = std::uint32_t;

/// For an action that must not be at 0, as a split without any weight is even over all actions,
/// those that were dropped too.
constexpr double kLeastWeight = 1e-290;

/// Packed, as terms are most of a circuit's memory.
struct __attribute__((packed, aligned(4))) Term {
  Wire wire = 0;
  double weight = 0;
};

/// Sorts the terms from `first` on by wire, and leaves one for each wire whose terms do not cancel.
void merge_repeats(std::vector<Term>& terms, std::size_t first = 0);

struct Circuit {
  std::vector<Gate> gates;
  std::vector<Form> first_form{0};
  std::vector<Wire> first_wire{0};
  /// By form.
  Groups<Term> terms;
  /// For each wire of a split, in order: its entry in the subgame's table.
  std::vector<Entry> entries;

  [[nodiscard]] Range<Form> forms(std::size_t gate) const {
    return {first_form[gate], first_form[gate + 1]};
  }
  [[nodiscard]] Range<Wire> wires(std::size_t gate) const {
    return {first_wire[gate], first_wire[gate + 1]};
  }
  [[nodiscard]] std::size_t form_count() const { return first_form.back(); }
  [[nodiscard]] std::size_t wire_count() const { return first_wire.back(); }

  /// Room that is never written costs no memory, and spares the copies of a growing vector.
  void reserve_gates(std::size_t count) {
    gates.reserve(count);
    first_form.reserve(count + 1);
    first_wire.reserve(count + 1);
  }

  void shrink_to_fit() {
    gates.shrink_to_fit();
    terms.items.shrink_to_fit();
    for (auto* array : {&first_form, &first_wire, &terms.starts, &entries}) array->shrink_to_fit();
  }

  /// Adds a gate that reads the forms closed since the last gate. Returns its first wire.
  Wire add_gate(Gate gate, std::uint32_t wires) {
    gates.push_back(gate);
    first_form.push_back(terms.size());
    first_wire.push_back(first_wire.back() + wires);
    return first_wire.back() - wires;
  }
};

/// The circuit that computes the Lagrangian's gradient. All is in reverse order, and forms trade
/// places with wires, splits with maxima, and the constant with the objective.
Circuit transposed(Circuit circuit);

using WeightOf = std::function<double(Entry)>;

/// Gives each wire of a split the weight of its entry.
std::vector<double> weights_by_wire(const Circuit& circuit, const WeightOf& weight_of);

struct Score {
  double welfare = 0;
  /// The sum of the amounts by which constraints are broken, and the largest of them.
  double violation = 0;
  double worst_violation = 0;
};

/// Evaluates the plan in which each split follows the weights of its wires. `weights` is by wire.
/// Negative weights count as 0, and a split without weight is even.
Score score_plan(const Circuit& circuit, std::span<const double> weights);

/// By wire: its value under that plan.
std::vector<double> wire_values(const Circuit& circuit, std::span<const double> weights);

/// A proven upper bound on the objective, from any `weights` by form: the price of each
/// constraint, and for each maximum the weights of its forms, read as for `score_plan`.
double bound_objective(const Circuit& circuit, std::span<const double> weights);

}  // namespace efce
