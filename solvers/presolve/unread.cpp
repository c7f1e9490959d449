#include "solvers/presolve/unread.hpp"

#include "solvers/presolve/rewriter.hpp"

namespace efce {
namespace {

/// Flags each gate that a constraint or the objective depends on.
std::vector<std::uint8_t> find_needed_gates(const Circuit& circuit) {
  std::vector<std::uint8_t> is_needed(circuit.gates.size());
  std::vector<std::uint8_t> is_read(circuit.wire_count());
  is_read[kConstantWire] = 1;
  for (const auto gate : indices(circuit.gates.size()).reversed()) {
    bool has_reader = circuit.wires(gate).size() == 0;
    for (const Wire wire : circuit.wires(gate)) has_reader |= is_read[wire] != 0;
    if (!has_reader) continue;
    is_needed[gate] = 1;
    const Range<Form> forms = circuit.forms(gate);
    for (const Term term : circuit.terms.slice(forms.first, forms.last)) is_read[term.column] = 1;
  }
  return is_needed;
}

}  // namespace

Circuit remove_unread(Circuit circuit) {
  const std::vector<std::uint8_t> needed = find_needed_gates(circuit);
  // The new name of each old wire.
  std::vector<Wire> renamed(circuit.wire_count());
  Rewriter rewriter(std::move(circuit));
  std::uint32_t old_wire = 0;
  for (const std::uint8_t flag : needed) {
    const bool is_needed = flag != 0;
    const auto [gate, forms, wires] = rewriter.read_gate();
    for (std::uint32_t form = 0; form < forms; ++form) {
      const std::span<const Term> terms = rewriter.read_form();
      if (is_needed) rewriter.write_form(terms, [&](Wire wire) { return renamed[wire]; });
    }
    const auto entries = rewriter.read_entries(gate == Gate::kSplit ? wires : 0);
    if (is_needed) {
      for (const Entry entry : entries) rewriter.write_entry(entry);
      const Wire first = rewriter.write_gate(gate, wires);
      for (const auto wire : indices(wires)) renamed[old_wire + wire] = Wire(first + wire);
    }
    old_wire += wires;
  }
  return std::move(rewriter).finish();
}

}  // namespace efce
