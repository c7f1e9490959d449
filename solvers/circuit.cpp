#include "solvers/circuit.hpp"

#include <algorithm>
#include <cmath>

namespace efce {
namespace {

Gate counterpart(Gate gate) {
  switch (gate) {
    case Gate::kConstant:
      return Gate::kObjective;
    case Gate::kObjective:
      return Gate::kConstant;
    case Gate::kSplit:
      return Gate::kMax;
    case Gate::kMax:
      return Gate::kSplit;
    case Gate::kConstraint:
      return Gate::kPrice;
    case Gate::kPrice:
      return Gate::kConstraint;
    case Gate::kSum:
      break;
  }
  return Gate::kSum;
}

void mirror(std::vector<std::uint32_t>& starts) {
  const std::uint32_t total = starts.back();
  std::ranges::reverse(starts);
  for (auto& start : starts) start = total - start;
}

/// Calls `give(pin, part)` with each pin's part of `whole`.
template <typename Give>
void share_out(double whole, Range<std::uint32_t> pins, std::span<const double> weights,
               const Give& give) {
  double total = 0;
  for (const auto pin : pins) total += std::max(0.0, weights[pin]);
  for (const auto pin : pins) {
    give(pin, whole * (total > 0 ? std::max(0.0, weights[pin]) / total : 1.0 / pins.size()));
  }
}

/// Fills in `values` by wire.
Score run_plan(const Circuit& circuit, std::span<const double> weights, std::span<double> values) {
  Score score;
  values[0] = 1;
  for (const auto gate : indices(circuit.gates.size())) {
    double value = -kInfinity;
    for (const Form form : circuit.forms(gate)) {
      double sum = 0;
      for (const Term term : circuit.terms[form]) sum += term.weight * values[term.wire];
      value = std::max(value, sum);
    }
    switch (circuit.gates[gate]) {
      case Gate::kSum:
      case Gate::kMax:
        values[circuit.first_wire[gate]] = value;
        break;
      case Gate::kSplit:
        share_out(value, circuit.wires(gate), weights,
                  [&](Wire wire, double part) { values[wire] = part; });
        break;
      case Gate::kConstraint:
        score.violation += std::max(0.0, value);
        score.worst_violation = std::max(score.worst_violation, value);
        break;
      case Gate::kObjective:
        score.welfare = value;
        break;
      case Gate::kConstant:
      case Gate::kPrice:
        break;
    }
  }
  return score;
}

}  // namespace

void merge_repeats(std::vector<Term>& terms, std::size_t first) {
  // Terms that cancel to within this part of their size differ only by rounding.
  constexpr double kRounding = 1e-15;
  std::sort(terms.begin() + first, terms.end(), [](Term a, Term b) { return a.wire < b.wire; });
  std::size_t kept = first;
  for (std::size_t i = first; i < terms.size();) {
    Term merged{terms[i].wire, 0};
    double size = 0;
    for (; i < terms.size() && terms[i].wire == merged.wire; ++i) {
      merged.weight += terms[i].weight;
      size += std::abs(terms[i].weight);
    }
    if (std::abs(merged.weight) > kRounding * size) terms[kept++] = merged;
  }
  terms.resize(kept);
}

Circuit transposed(Circuit circuit) {
  const Wire last_wire = circuit.wire_count() - 1;
  const Form last_form = circuit.form_count() - 1;
  circuit.terms = Groups<Term>::collect(circuit.wire_count(), [&](const auto& put) {
    for (const Form form : indices(circuit.form_count()).reversed()) {
      for (const Term term : circuit.terms[form]) {
        put(last_wire - term.wire, {last_form - form, term.weight});
      }
    }
  });
  std::ranges::reverse(circuit.gates);
  std::ranges::transform(circuit.gates, circuit.gates.begin(), counterpart);
  std::swap(circuit.first_form, circuit.first_wire);
  mirror(circuit.first_form);
  mirror(circuit.first_wire);
  std::ranges::reverse(circuit.entries);
  return circuit;
}

std::vector<double> weights_by_wire(const Circuit& circuit, const WeightOf& weight_of) {
  std::vector<double> weights(circuit.wire_count());
  auto entry = circuit.entries.begin();
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSplit) continue;
    for (const Wire wire : circuit.wires(gate)) weights[wire] = weight_of(*entry++);
  }
  return weights;
}

Score score_plan(const Circuit& circuit, std::span<const double> weights) {
  std::vector<double> values(circuit.wire_count());
  return run_plan(circuit, weights, values);
}

std::vector<double> wire_values(const Circuit& circuit, std::span<const double> weights) {
  std::vector<double> values(circuit.wire_count());
  run_plan(circuit, weights, values);
  return values;
}

double bound_objective(const Circuit& circuit, std::span<const double> weights) {
  std::vector<double> gradient(circuit.wire_count());
  const auto pass_down = [&](Form form, double value) {
    if (value == 0) return;
    for (const Term term : circuit.terms[form]) gradient[term.wire] += term.weight * value;
  };
  for (const auto gate : indices(circuit.gates.size()).reversed()) {
    double best = -kInfinity;
    for (const Wire wire : circuit.wires(gate)) best = std::max(best, gradient[wire]);
    const Form form = circuit.first_form[gate];
    switch (circuit.gates[gate]) {
      case Gate::kSum:
      case Gate::kSplit:
        pass_down(form, best);
        break;
      case Gate::kMax:
        share_out(best, circuit.forms(gate), weights, pass_down);
        break;
      case Gate::kConstraint:
        pass_down(form, -std::max(0.0, weights[form]));
        break;
      case Gate::kObjective:
        pass_down(form, 1);
        break;
      case Gate::kConstant:
      case Gate::kPrice:
        break;
    }
  }
  return gradient[0];
}

}  // namespace efce
