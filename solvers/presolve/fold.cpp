#include "solvers/presolve/fold.hpp"

#include <algorithm>
#include <cassert>

#include "base/stop_point.hpp"

namespace efce {
namespace {

/// The wires and forms of the folded circuit are the classes, and have their numbers.
class FoldBuilder {
 public:
  FoldBuilder(const Circuit& source, const Symmetry& symmetry, std::span<double> shares)
      : source_(source),
        symmetry_(symmetry),
        shares_(shares),
        class_sizes_(symmetry.forms.class_count),
        wire_classes_(symmetry.wires.class_count) {
    for (const auto form_class : symmetry.forms.classes) ++class_sizes_[form_class];
    unfolding_.copies.reserve(source.entries.size());
  }

  Folded run() && {
    std::uint32_t first_classes = 0;
    for (const Wire wire : source_.wires(0))
      first_classes += 1 - std::exchange(class_of(wire).actions, 1);
    circuit_.add_gate(Gate::kConstant, first_classes);
    std::span<const Entry> entries = source_.entries;
    for (std::size_t gate = 1; gate < source_.gates.size(); ++gate) {
      stop_point();
      const std::size_t count =
          source_.gates[gate] == Gate::kSplit ? source_.wires(gate).size() : 0;
      if (is_new(source_.first_form[gate])) add_gate(gate, entries.first(count));
      for (const auto action : indices(count)) {
        const Entry original = class_of(Wire(source_.first_wire[gate] + action)).entry;
        if (original != entries[action]) unfolding_.copies.push_back({entries[action], original});
      }
      entries = entries.subspan(count);
    }
    assert(!broken_invariant(circuit_));
    return {std::move(circuit_), std::move(unfolding_)};
  }

 private:
  struct WireClass {
    /// How many of the class's members one gate has. Their total is the class's wire in the folded
    /// circuit.
    std::uint32_t actions = 0;
    /// The entry of the first member, if the members are wires of splits.
    Entry entry{kNoIndex};
  };

  WireClass& class_of(Wire wire) { return wire_classes_[symmetry_.wires.classes[wire]]; }

  /// Whether no member of the form's class is in the folded circuit yet.
  [[nodiscard]] bool is_new(Form form) const {
    return symmetry_.forms.classes[form] == circuit_.terms.size();
  }

  /// `entries` is empty unless the gate is a split.
  void add_gate(std::size_t gate, std::span<const Entry> entries) {
    const Gate kind = source_.gates[gate];
    for (const Form form : source_.forms(gate)) {
      if (!is_new(form)) continue;
      const bool is_total = kind == Gate::kConstraint || kind == Gate::kObjective;
      add_form(form, is_total ? class_sizes_[circuit_.terms.size()] : 1);
    }
    std::uint32_t wires = 0;
    for (const Wire wire : source_.wires(gate)) {
      if (class_of(wire).actions++ == 0) ++wires;
    }
    const bool lacks_choice = wires == 1 && circuit_.terms.size() == circuit_.form_count() + 1;
    circuit_.add_gate(lacks_choice ? Gate::kSum : kind, wires);

    for (const auto action : indices(entries.size())) {
      const Entry entry = entries[action];
      WireClass& kept = class_of(Wire(source_.first_wire[gate] + action));
      if (kept.entry != kNoIndex) {
        if (kept.entry != entry) shares_[kept.entry] += shares_[entry];
        continue;
      }
      kept.entry = entry;
      shares_[entry] = std::max(shares_[entry], kLeastShare);
      if (!lacks_choice) circuit_.entries.push_back(entry);
      if (kept.actions > 1) unfolding_.multiplicities.push_back({entry, kept.actions});
    }
  }

  void add_form(Form form, double times) {
    for (const Term term : source_.terms[form]) {
      const Wire wire(symmetry_.wires.classes[term.column]);
      circuit_.terms.items.emplace_back(wire,
                                        times * term.coefficient / wire_classes_[wire].actions);
    }
    circuit_.terms.close();
  }

  const Circuit& source_;
  const Symmetry& symmetry_;
  std::span<double> shares_;
  /// The size of each class of forms.
  std::vector<std::uint32_t> class_sizes_;
  std::vector<WireClass> wire_classes_;
  Circuit circuit_;
  Unfolding unfolding_;
};

}  // namespace

void Unfolding::apply(std::span<double> shares) const {
  for (const Multiplicity multiplicity : multiplicities)
    shares[multiplicity.entry] /= multiplicity.actions;
  for (const Copy copy : copies) shares[copy.entry] = shares[copy.original];
}

std::vector<double> Unfolding::folded(std::vector<double> shares) const {
  for (const Multiplicity multiplicity : multiplicities)
    shares[multiplicity.entry] *= multiplicity.actions;
  return shares;
}

Folded fold(const Circuit& circuit, const Symmetry& symmetry, std::span<double> shares) {
  return FoldBuilder(circuit, symmetry, shares).run();
}

}  // namespace efce
