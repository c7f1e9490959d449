#include "solvers/pdhg/magnitudes.hpp"

#include <algorithm>
#include <cmath>

namespace efce::pdhg {
namespace {

/// Magnitudes stay within this factor of 1, so that ratios of scales fit single precision.
constexpr double kWidestMagnitude = 1e6;

/// Each to the power of 3/4. Magnitudes assume even splits, which an optimum does not have.
std::vector<float> damped(const std::vector<double>& magnitudes) {
  std::vector<float> result(magnitudes.size());
  std::ranges::transform(magnitudes, result.begin(), [](double magnitude) {
    return static_cast<float>(std::clamp(std::sqrt(magnitude * std::sqrt(magnitude)),
                                         1 / kWidestMagnitude, kWidestMagnitude));
  });
  return result;
}

}  // namespace

std::vector<float> wire_magnitudes(const Circuit& circuit) {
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
  return damped(wires);
}

std::vector<float> price_magnitudes(const Circuit& circuit) {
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
  return damped(prices);
}

}  // namespace efce::pdhg
