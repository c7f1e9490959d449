#include "solvers/pdhg/magnitudes.hpp"

#include <algorithm>
#include <cmath>

namespace efce::pdhg {

std::vector<double> wire_magnitudes(const Circuit& circuit) {
  std::vector<double> wires(circuit.wire_count());
  for (const auto gate : indices(circuit.gates.size())) {
    double largest = circuit.gates[gate] == Gate::kConstant ? 1 : 0;
    for (const Form form : circuit.forms(gate)) {
      double sum = 0;
      for (const Term term : circuit.terms[form])
        sum += std::abs(term.coefficient) * wires[term.column];
      largest = std::max(largest, sum);
    }
    for (const Wire wire : circuit.wires(gate)) wires[wire] = largest / circuit.wires(gate).size();
  }
  return wires;
}

std::vector<double> price_magnitudes(const Circuit& circuit) {
  std::vector<double> prices(circuit.form_count());
  std::vector<double> gradient(circuit.wire_count());
  for (const auto gate : indices(circuit.gates.size()).reversed()) {
    double largest = circuit.wires(gate).size() == 0 ? 1 : 0;
    for (const Wire wire : circuit.wires(gate)) largest = std::max(largest, gradient[wire]);
    for (const Form form : circuit.forms(gate)) {
      prices[form] = largest / circuit.forms(gate).size();
      for (const Term term : circuit.terms[form]) {
        gradient[term.column] += std::abs(term.coefficient) * prices[form];
      }
    }
  }
  return prices;
}

}  // namespace efce::pdhg
