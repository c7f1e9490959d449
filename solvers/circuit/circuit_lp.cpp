#include "solvers/circuit/circuit_lp.hpp"

#include "base/stop_point.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

/// A sum is inlined if that adds at most about this many terms.
constexpr std::uint64_t kExtraTerms = 20;

}  // namespace

LpWriter::LpWriter(const Circuit& circuit) : circuit_(circuit), places_(circuit.wire_count()) {
  limits::check_region(
      static_cast<std::int64_t>(std::max(circuit.form_count(), circuit.wire_count())), kInlined - 1,
      "values in its circuit");
  std::vector<std::uint32_t> uses(circuit.wire_count());
  for (const Term term : circuit.terms.items) ++uses[term.column];

  std::vector<std::uint32_t> lengths(circuit.wire_count(), 1);
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSum) continue;
    const Wire wire = circuit.first_wire[gate];
    const Form form = circuit.first_form[gate];
    std::uint64_t length = 0;
    for (const Term term : circuit.terms[form]) length += lengths[term.column];
    if (length * uses[wire] > length + uses[wire] + kExtraTerms) continue;
    places_[wire] = kInlined + form;
    lengths[wire] = length;
  }
}

CircuitLp LpWriter::write(const SubCircuit& subcircuit) {
  CircuitLp lp;
  LinearProgram& program = lp.program;
  // Room that is never written costs no memory.
  program.matrix.items.reserve(2 * circuit_.terms.items.size() + circuit_.wire_count());
  program.matrix.starts.reserve(subcircuit.forms.size() + 1);
  program.rows.reserve(subcircuit.forms.size());
  program.variables.reserve(circuit_.wire_count());
  lp.forms.reserve(subcircuit.forms.size());
  lp.wires.reserve(circuit_.wire_count());

  for (const Wire input : subcircuit.inputs) add_variable(input, /*is_free=*/true, lp);
  lp.inputs = indices(subcircuit.inputs.size());
  auto next = subcircuit.forms.begin();
  for (const std::uint32_t gate : subcircuit.gates) {
    stop_point();
    const auto first = next;
    while (next != subcircuit.forms.end() && circuit_.forms(gate).contains(*next)) ++next;
    const Gate kind = circuit_.gates[gate];
    if (kind == Gate::kObjective) {
      lp.outputs.first = program.rows.size();
      add_gate(gate, {first, next - 1}, lp);
      lp.outputs.last = program.rows.size();
      std::vector<Nonzero<std::uint32_t>> costs;
      program.constant = -expand(circuit_.objective(), costs);
      for (const auto term : costs) program.variables[term.column].cost = -term.coefficient;
    } else if (kind != Gate::kSum || !is_inlined(circuit_.first_wire[gate])) {
      add_gate(gate, {first, next}, lp);
    }
  }
  return lp;
}

void LpWriter::add_variable(Wire wire, bool is_free, CircuitLp& lp) {
  places_[wire] = lp.program.variables.size();
  lp.program.variables.push_back({.is_free = is_free});
  lp.wires.push_back(wire);
}

void LpWriter::add_gate(std::size_t gate, std::span<const Form> forms, CircuitLp& lp) {
  LinearProgram& program = lp.program;
  const Gate kind = circuit_.gates[gate];
  for (const Wire wire : circuit_.wires(gate)) add_variable(wire, kind != Gate::kSplit, lp);
  for (const Form form : forms) {
    const double constant = expand(form, program.matrix.items);
    for (const Wire wire : circuit_.wires(gate))
      program.matrix.items.emplace_back(places_[wire], -1);
    program.matrix.close();
    program.rows.push_back(
        {.bound = -constant, .is_equation = kind != Gate::kMax && kind != Gate::kConstraint});
    lp.forms.push_back(form);
  }
}

double LpWriter::expand(Form form, std::vector<Nonzero<std::uint32_t>>& row) {
  const std::size_t first = row.size();
  double constant = 0;
  bool in_order = true;
  for (double factor = 1;;) {
    for (const Term term : circuit_.terms[form]) {
      const std::uint32_t place = places_[term.column];
      const double coefficient = factor * term.coefficient;
      if (term.column == kConstantWire) {
        constant += coefficient;
      } else if (place >= kInlined) {
        pending_.emplace_back(term.column, coefficient);
      } else {
        in_order =
            in_order && coefficient != 0 && (row.size() == first || row.back().column < place);
        row.emplace_back(place, coefficient);
      }
    }
    if (pending_.empty()) break;
    form = Form(places_[pending_.back().column] - kInlined);
    factor = pending_.back().coefficient;
    pending_.pop_back();
  }
  if (!in_order) merge_repeats(row, first);
  return constant;
}

CircuitLp as_linear_program(const Circuit& circuit) {
  SubCircuit whole;
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.forms(gate).size() > 0) whole.gates.push_back(gate);
  }
  for (const Form form : indices<Form>(circuit.form_count())) whole.forms.push_back(form);
  return LpWriter(circuit).write(whole);
}

}  // namespace efce
