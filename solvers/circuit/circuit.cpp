#include "solvers/circuit/circuit.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include <fmt/format.h>

#include "base/normalise.hpp"
#include "base/stop_point.hpp"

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
    case Gate::kDense:
      break;
  }
  return gate;
}

/// Turns the starts of consecutive runs into those of the same runs in reverse order.
template <typename To, typename From>
std::vector<To> mirrored(std::vector<From> starts) {
  std::vector<To> result;
  result.reserve(starts.size());
  for (const auto i : indices(starts.size()).reversed())
    result.emplace_back(starts.back() - starts[i]);
  return result;
}

/// Calls `give(choice, value)` with each choice's portion of `whole`, in proportion to `amounts`.
template <typename Choice, typename Give>
void divide(double whole, Range<Choice> choices, std::span<const double> amounts,
            const Give& give) {
  normalise_or_even(
      choices, [&](Choice choice) { return std::max(0.0, amounts[choice]); },
      [&](Choice choice, double probability) { give(choice, whole * probability); });
}

bool has_its_shape(Gate gate, std::uint32_t forms, std::uint32_t wires) {
  switch (gate) {
    case Gate::kConstant:
      return forms == 0 && wires >= 1;
    case Gate::kPrice:
      return forms == 0 && wires == 1;
    case Gate::kSum:
      return forms == 1 && wires == 1;
    case Gate::kSplit:
      return forms == 1 && wires > 1;
    case Gate::kMax:
      return forms > 1 && wires == 1;
    case Gate::kObjective:
      return forms >= 1 && wires == 0;
    case Gate::kDense:
      return forms >= 1 && wires >= 1;
    case Gate::kConstraint:
      break;
  }
  return forms == 1 && wires == 0;
}

/// The gradient of each of a dense gate's forms, from those of its wires.
std::vector<double> multiply_back(const Circuit& circuit, std::size_t gate,
                                  std::span<const double> gradient) {
  const DenseMatrix& matrix = circuit.matrix_of(gate);
  std::vector<double> forms(circuit.forms(gate).size());
  for (const auto row : indices(matrix.rows)) {
    const double value = gradient[circuit.first_wire[gate] + row];
    if (value == 0) continue;
    for (const auto column : indices(forms.size()))
      forms[column] += matrix.column(column)[row] * value;
  }
  return forms;
}

}  // namespace

const Circuit::DenseGate* Circuit::dense_gate_of(Wire wire) const {
  const auto found = std::ranges::partition_point(
      dense_gates, [&](const DenseGate& dense) { return first_wire[dense.gate + 1] <= wire; });
  return found != dense_gates.end() && wires(found->gate).contains(wire) ? &*found : nullptr;
}

void Circuit::multiply(std::size_t gate, std::span<double> values) const {
  const DenseMatrix& matrix = matrix_of(gate);
  const std::span<double> results = values.subspan(first_wire[gate], matrix.rows);
  std::ranges::fill(results, 0);
  for (const Form form : forms(gate)) {
    const double value = value_of(form, values);
    if (value == 0) continue;
    const std::span<const double> column = matrix.column(form - first_form[gate]);
    for (std::size_t row = 0; row < results.size(); ++row) results[row] += column[row] * value;
  }
}

std::optional<std::string> broken_invariant(const Circuit& circuit) {
  const std::size_t count = circuit.gates.size();
  if (count < 2 || circuit.first_form.size() != count + 1 ||
      circuit.first_wire.size() != count + 1 || circuit.terms.size() != circuit.form_count())
    return "the arrays' lengths disagree";
  std::size_t split_wires = 0;
  for (const auto gate : indices(count)) {
    const Gate kind = circuit.gates[gate];
    const Range<Form> forms = circuit.forms(gate);
    const Range<Wire> wires = circuit.wires(gate);
    const auto is_sound = [&](Term term) {
      return term.column < wires.first && std::isfinite(term.coefficient);
    };
    if ((kind == Gate::kConstant) != (gate == 0) ||
        (kind == Gate::kObjective) != (gate + 1 == count))
      return fmt::format("gate {} is out of place", gate);
    if (!has_its_shape(kind, forms.size(), wires.size()))
      return fmt::format("gate {} has {} forms and {} wires", gate, forms.size(), wires.size());
    if (!std::ranges::all_of(circuit.terms.slice(forms.first, forms.last), is_sound))
      return fmt::format("gate {} reads a wire that is not earlier, or is not finite", gate);
    const Circuit::DenseGate* dense =
        wires.size() == 0 ? nullptr : circuit.dense_gate_of(Wire(wires.first));
    if ((dense != nullptr) != (kind == Gate::kDense) ||
        (dense != nullptr &&
         circuit.matrix_of(gate).cells.size() != std::size_t{forms.size()} * wires.size()))
      return fmt::format("gate {} and the list of dense gates disagree", gate);
    if (kind == Gate::kSplit) split_wires += wires.size();
  }
  if (split_wires != circuit.entries.size()) return "the splits' wires and the entries disagree";
  return {};
}

Circuit transposed(Circuit circuit) {
  assert(circuit.dense_gates.empty());
  const std::size_t last_wire = circuit.wire_count() - 1;
  const std::size_t last_form = circuit.form_count() - 1;
  circuit.terms = SparseMatrix<Wire>::collect(circuit.wire_count(), [&](const auto& put) {
    for (const Form form : indices<Form>(circuit.form_count()).reversed()) {
      stop_point();
      for (const Term term : circuit.terms[form]) {
        put(last_wire - term.column, {Wire(last_form - form), term.coefficient});
      }
    }
  });
  std::ranges::reverse(circuit.gates);
  std::ranges::transform(circuit.gates, circuit.gates.begin(), counterpart);
  std::vector<Wire> first_wire = mirrored<Wire>(std::move(circuit.first_form));
  circuit.first_form = mirrored<Form>(std::move(circuit.first_wire));
  circuit.first_wire = std::move(first_wire);
  std::ranges::reverse(circuit.entries);
  return circuit;
}

std::vector<double> shares_by_wire(const Circuit& circuit, const ShareOf& share_of) {
  std::vector<double> shares(circuit.wire_count());
  auto entry = circuit.entries.begin();
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSplit) continue;
    for (const Wire wire : circuit.wires(gate)) shares[wire] = share_of(*entry++);
  }
  return shares;
}

Score score_plan(const Circuit& circuit, std::span<const double> shares, Ends ends,
                 std::span<double> broken) {
  assert(shares.size() == circuit.wire_count() && ends.given.size() == circuit.inputs().size());
  std::vector<double> values(circuit.wire_count());
  Score score;
  values[kConstantWire] = 1;
  std::ranges::copy(ends.given, values.begin() + circuit.inputs().first);
  for (const auto gate : indices(circuit.gates.size() - 1)) {
    double value = -kInfinity;
    for (const Form form : circuit.forms(gate))
      value = std::max(value, circuit.value_of(form, values));
    switch (circuit.gates[gate]) {
      case Gate::kSum:
      case Gate::kMax:
        values[circuit.first_wire[gate]] = value;
        break;
      case Gate::kSplit:
        divide(value, circuit.wires(gate), shares,
               [&](Wire wire, double flow) { values[wire] = flow; });
        break;
      case Gate::kConstraint:
        if (value > 0 && !broken.empty()) broken[circuit.first_form[gate]] = 1;
        score.violation += std::max(0.0, value);
        score.worst_violation = std::max(score.worst_violation, value);
        break;
      case Gate::kDense:
        circuit.multiply(gate, values);
        break;
      case Gate::kConstant:
      case Gate::kObjective:
      case Gate::kPrice:
        break;
    }
  }
  auto output = ends.found.begin();
  for (const Form form : circuit.outputs()) *output++ = circuit.value_of(form, values);
  score.welfare = circuit.value_of(circuit.objective(), values);
  return score;
}

double bound_objective(const Circuit& circuit, std::span<const double> prices, Ends ends) {
  assert(prices.size() == circuit.form_count() && ends.given.size() == circuit.outputs().size());
  std::vector<double> gradient(circuit.wire_count());
  const auto pass_down = [&](Form form, double value) {
    if (value == 0) return;
    for (const Term term : circuit.terms[form]) gradient[term.column] += term.coefficient * value;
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
        divide(best, circuit.forms(gate), prices, pass_down);
        break;
      case Gate::kConstraint:
        pass_down(form, -std::max(0.0, prices[form]));
        break;
      case Gate::kDense:
        for (Form next = form; const double value : multiply_back(circuit, gate, gradient))
          pass_down(std::exchange(next, Form(next + 1)), value);
        break;
      case Gate::kObjective:
        pass_down(circuit.objective(), 1);
        for (const auto i : indices(ends.given.size())) pass_down(Form(form + i), ends.given[i]);
        break;
      case Gate::kConstant:
      case Gate::kPrice:
        break;
    }
  }
  std::copy_n(gradient.begin() + circuit.inputs().first, ends.found.size(), ends.found.begin());
  return gradient[kConstantWire];
}

}  // namespace efce
