// Replaces a circuit with a smaller one in the same memory.
#pragma once

#include <cassert>
#include <functional>
#include <span>

#include "base/stop_point.hpp"
#include "solvers/circuit/circuit.hpp"

namespace efce {

/// Gates are read one by one, and the new ones are written over them. So a gate must be read in
/// full before anything is written for it, and no more may be written than has been read.
class Rewriter {
 public:
  struct GateShape {
    Gate gate = Gate::kConstant;
    std::uint32_t forms = 0;
    std::uint32_t wires = 0;
  };

  explicit Rewriter(Circuit circuit) : circuit_(std::move(circuit)) {}

  [[nodiscard]] std::size_t old_wire_count() const { return circuit_.wire_count(); }
  [[nodiscard]] bool has_gate() const { return read_.gates < circuit_.gates.size(); }

  /// Reads the next gate. Its forms must be read next, with `read_form`.
  GateShape read_gate() {
    stop_point();
    const Gate gate = circuit_.gates[read_.gates++];
    const std::uint32_t first_wire = std::exchange(read_.wires, circuit_.first_wire[read_.gates]);
    return {gate, circuit_.first_form[read_.gates] - read_.forms, read_.wires - first_wire};
  }

  std::span<const Term> read_form() {
    const std::uint32_t first = std::exchange(read_.terms, circuit_.terms.starts[++read_.forms]);
    return std::span(circuit_.terms.items).subspan(first, read_.terms - first);
  }

  /// Reads the next `count` entries. They may be written back in order, with some left out. A
  /// circuit in which the mediator has no split has none, and neither has its transpose.
  std::span<const Entry> read_entries(std::uint32_t count) {
    if (circuit_.entries.empty()) return {};
    read_.entries += count;
    return std::span(circuit_.entries).subspan(read_.entries - count, count);
  }

  /// Writes a form, in which each term reads `rename(wire)` in the place of its wire.
  template <typename Rename = std::identity>
  void write_form(std::span<const Term> form, const Rename& rename = {}) {
    assert(written_.forms < read_.forms && written_.terms + form.size() <= read_.terms);
    for (const Term term : form)
      circuit_.terms.items[written_.terms++] = {rename(term.column), term.coefficient};
    circuit_.terms.starts[++written_.forms] = written_.terms;
  }

  void write_entry(Entry entry) {
    assert(written_.entries < read_.entries);
    circuit_.entries[written_.entries++] = entry;
  }

  /// Writes a gate that reads the forms written since the last gate. Returns its first wire.
  Wire write_gate(Gate gate, std::uint32_t wires) {
    circuit_.gates[written_.gates++] = gate;
    circuit_.first_form[written_.gates] = Form(written_.forms);
    circuit_.first_wire[written_.gates] = Wire(written_.wires += wires);
    assert(written_.gates <= read_.gates && written_.wires <= read_.wires);
    return Wire(written_.wires - wires);
  }

  /// The new circuit, whose arrays keep the capacity of the old one.
  Circuit finish() && {
    circuit_.gates.resize(written_.gates);
    circuit_.first_form.resize(written_.gates + 1);
    circuit_.first_wire.resize(written_.gates + 1);
    circuit_.terms.starts.resize(written_.forms + 1);
    circuit_.terms.items.resize(written_.terms);
    circuit_.entries.resize(written_.entries);
    return std::move(circuit_);
  }

 private:
  struct Counts {
    std::uint32_t gates = 0;
    std::uint32_t forms = 0;
    std::uint32_t wires = 0;
    std::uint32_t terms = 0;
    std::uint32_t entries = 0;
  };

  Circuit circuit_;
  Counts read_;
  Counts written_;
};

}  // namespace efce
