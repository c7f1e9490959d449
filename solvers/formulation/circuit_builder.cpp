#include "solvers/formulation/circuit_builder.hpp"

#include <algorithm>
#include <cassert>

#include "base/stop_point.hpp"
#include "model/size/limits.hpp"

namespace efce {

CircuitBuilder::CircuitBuilder(std::span<const double> blueprint, CircuitScale scale,
                               std::span<const Entry> inputs)
    : blueprint_(blueprint), scale_(scale), entry_wires_(blueprint.size(), kNoWire) {
  const std::size_t entries = blueprint.size();
  circuit_.reserve_gates(entries);
  circuit_.terms.items.reserve(3 * entries);
  circuit_.terms.starts.reserve(2 * entries);
  circuit_.entries.reserve(entries);
  Wire wire = circuit_.add_gate(Gate::kConstant, 1 + inputs.size());
  for (const Entry input : inputs) entry_wires_[input] = ++wire;
}

void CircuitBuilder::end_choice() {
  const bool is_empty = circuit_.terms.items.size() == circuit_.terms.starts.back();
  if (!is_empty) circuit_.terms.close();
  has_empty_choice_ = has_empty_choice_ || is_empty;
  best_ = std::max(best_, std::exchange(value_, 0));
}

Signal CircuitBuilder::end_max() {
  const double best = std::exchange(best_, -kInfinity);
  const bool has_empty_choice = std::exchange(has_empty_choice_, false);
  if (circuit_.terms.size() == circuit_.form_count()) return {};
  if (has_empty_choice) circuit_.terms.close();
  limits::check_region(std::ssize(circuit_.terms.items), 4 * limits::kRegionEntries, "terms");
  const bool has_choice = circuit_.terms.size() > circuit_.form_count() + 1;
  return {circuit_.add_gate(has_choice ? Gate::kMax : Gate::kSum, 1), best};
}

Signal CircuitBuilder::end_sum() {
  end_choice();
  return end_max();
}

std::uint32_t CircuitBuilder::add_matrix(DenseMatrix payoffs) {
  for (double& cell : payoffs.cells) {
    cell *= scale_.payoff;
    payoffs.mean_size += std::abs(cell) / static_cast<double>(payoffs.cells.size());
  }
  circuit_.matrices.push_back(std::move(payoffs));
  return circuit_.matrices.size() - 1;
}

std::vector<Signal> CircuitBuilder::multiply(std::uint32_t matrix, std::span<const Entry> entries) {
  const DenseMatrix& payoffs = circuit_.matrices[matrix];
  std::vector<double> values(payoffs.rows);
  for (const auto column : indices(entries.size())) {
    stop_point();
    add_entry(entries[column], 1);
    const double value = std::exchange(value_, 0);
    circuit_.terms.close();
    const std::span<const double> cells = payoffs.column(column);
    for (std::size_t row = 0; row < values.size(); ++row) values[row] += cells[row] * value;
  }
  circuit_.dense_gates.push_back({indices(circuit_.gates.size()).last, matrix});
  const Wire first = circuit_.add_gate(Gate::kDense, payoffs.rows);
  std::vector<Signal> results;
  results.reserve(values.size());
  for (const auto row : indices(values.size())) results.push_back({Wire(first + row), values[row]});
  return results;
}

void CircuitBuilder::end_at_most(double bound) {
  if (bound != 0) add_constant(-bound);
  end(Gate::kConstraint, 0);
}

void CircuitBuilder::end_output(std::size_t junction, double coefficient) {
  const Wire wire = end_sum().wire;
  if (wire == kNoWire) return;
  outputs_.emplace_back(wire, coefficient);
  junctions_.push_back(junction);
}

BuiltCircuit CircuitBuilder::end_objective() {
  const double welfare = value_;
  // The outputs go before the open form, each as a form of one term.
  auto& [starts, items] = circuit_.terms;
  items.insert(items.begin() + starts.back(), outputs_.begin(), outputs_.end());
  for (std::size_t i = 0; i < outputs_.size(); ++i) starts.push_back(starts.back() + 1);
  end(Gate::kObjective, 0);
  assert(!broken_invariant(circuit_));
  return {std::move(circuit_), welfare};
}

void CircuitBuilder::split(std::span<const Entry> whole, ActionEntries actions) {
  for (const Entry entry : whole) add_entry(entry, 1);
  const Wire first = end(actions.count > 1 ? Gate::kSplit : Gate::kSum, actions.count);
  for (const auto action : indices(actions.count)) {
    Wire& wire = entry_wires_[actions[action]];
    if (wire == kNoWire) wire = Wire(first + action);
    if (actions.count > 1) circuit_.entries.push_back(actions[action]);
  }
}

void CircuitBuilder::sum(Entry whole, std::span<const Entry> summands) {
  assert(entry_wires_[whole] == kNoWire);
  for (const Entry summand : summands) add_entry(summand, 1);
  entry_wires_[whole] = end(Gate::kSum, 1);
}

void CircuitBuilder::require(Entry whole, ActionEntries actions, double weight) {
  for (const double sign : {weight, -weight}) {
    add_entry(whole, -sign);
    for (const auto action : indices(actions.count)) add_entry(actions[action], sign);
    end_at_most(0);
  }
}

Wire CircuitBuilder::end(Gate gate, std::uint32_t wires) {
  stop_point();
  value_ = 0;
  circuit_.terms.close();
  return circuit_.add_gate(gate, wires);
}

}  // namespace efce
