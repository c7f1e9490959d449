#include "solvers/pdhg/magnitudes.hpp"

#include <algorithm>
#include <cmath>

namespace efce::pdhg {
namespace {

/// Magnitudes stay within this factor of 1, so that ratios of scales fit single precision.
constexpr double kWidestMagnitude = 1e6;

}  // namespace

std::vector<float> damped(const std::vector<double>& magnitudes) {
  std::vector<float> result(magnitudes.size());
  std::ranges::transform(magnitudes, result.begin(), [](double magnitude) {
    return static_cast<float>(std::clamp(std::sqrt(magnitude * std::sqrt(magnitude)),
                                         1 / kWidestMagnitude, kWidestMagnitude));
  });
  return result;
}

std::vector<float> wire_magnitudes(const Circuit& circuit, Ends ends) {
  std::vector<double> wires(circuit.wire_count());
  wires[kConstantWire] = 1;
  std::ranges::copy(ends.given, wires.begin() + circuit.inputs().first);
  const Range<Form> outputs = circuit.outputs();
  for (const auto gate : Range<std::uint32_t>{1, indices(circuit.gates.size()).last}) {
    double largest = 0;
    double total = 0;
    for (const Form form : circuit.forms(gate)) {
      double sum = 0;
      for (const Term term : circuit.terms[form])
        sum += std::abs(term.coefficient) * wires[term.column];
      largest = std::max(largest, sum);
      total += sum;
      if (outputs.contains(form)) ends.found[form - outputs.first] = sum;
    }
    const bool is_dense = circuit.gates[gate] == Gate::kDense;
    const double each = is_dense ? total * circuit.matrix_of(gate).mean_size
                                 : largest / std::max(circuit.wires(gate).size(), 1U);
    for (const Wire wire : circuit.wires(gate)) wires[wire] = each;
  }
  return damped(wires);
}

std::vector<float> price_magnitudes(const Circuit& circuit, Ends ends) {
  std::vector<double> prices(circuit.form_count());
  std::vector<double> gradient(circuit.wire_count());
  const Range<Form> outputs = circuit.outputs();
  for (const auto gate : indices(circuit.gates.size()).reversed()) {
    double largest = circuit.wires(gate).size() == 0 ? 1 : 0;
    for (const Wire wire : circuit.wires(gate)) largest = std::max(largest, gradient[wire]);
    if (circuit.gates[gate] == Gate::kMax) largest /= circuit.forms(gate).size();
    if (circuit.gates[gate] == Gate::kDense)
      largest *= circuit.wires(gate).size() * circuit.matrix_of(gate).mean_size;
    for (const Form form : circuit.forms(gate)) {
      prices[form] = outputs.contains(form) ? ends.given[form - outputs.first] : largest;
      for (const Term term : circuit.terms[form]) {
        gradient[term.column] += std::abs(term.coefficient) * prices[form];
      }
    }
  }
  std::copy_n(gradient.begin() + circuit.inputs().first, ends.found.size(), ends.found.begin());
  return damped(prices);
}

}  // namespace efce::pdhg
