#include "solvers/simplex/basis.hpp"

#include <algorithm>

namespace efce::simplex {
namespace {

/// Picks each gate's wire that adds the most welfare.
std::vector<bool> best_wires(const Circuit& circuit) {
  std::vector<bool> is_best(circuit.wire_count());
  std::vector<double> gradient(circuit.wire_count());
  for (const auto gate : indices(circuit.gates.size()).reversed()) {
    double value = circuit.gates[gate] == Gate::kObjective ? 1 : 0;
    if (const auto wires = circuit.wires(gate); wires.size() > 0) {
      const auto best =
          std::max_element(gradient.begin() + wires.first, gradient.begin() + wires.last);
      is_best[best - gradient.begin()] = true;
      value = *best;
    }
    if (value == 0 || circuit.gates[gate] == Gate::kConstant) continue;
    for (const Term term : circuit.terms[circuit.first_form[gate]]) {
      gradient[term.column] += term.coefficient * value;
    }
  }
  return is_best;
}

}  // namespace

Basis greedy_basis(const Circuit& circuit) {
  Basis basis{best_wires(circuit), std::vector<bool>(circuit.form_count())};
  std::vector<double> values(circuit.wire_count());
  values[kConstantWire] = 1;
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.forms(gate).size() == 0 || circuit.wires(gate).size() == 0) continue;
    Form best = circuit.first_form[gate];
    double most = -kInfinity;
    for (const Form form : circuit.forms(gate)) {
      double sum = 0;
      for (const Term term : circuit.terms[form]) sum += term.coefficient * values[term.column];
      if (sum > most) best = form;
      most = std::max(most, sum);
    }
    basis.tight_forms[best] = true;
    for (const Wire wire : circuit.wires(gate)) values[wire] = basis.basic_wires[wire] ? most : 0;
  }
  return basis;
}

}  // namespace efce::simplex
