#include "solvers/fold.hpp"

#include <algorithm>

namespace efce {
namespace {

class Folder {
 public:
  Folder(const Circuit& source, const Symmetry& symmetry, std::span<double> weights)
      : source_(source),
        symmetry_(symmetry),
        weights_(weights),
        members_(source.form_count()),
        kept_(source.wire_count()) {
    for (const Form first : symmetry.first_forms) ++members_[first];
    unfolding_.copies.reserve(source.entries.size());
  }

  Folded run() && {
    circuit_.add_gate(Gate::kConstant, 1);
    kept_[0].actions = 1;
    std::span<const Entry> entries = source_.entries;
    for (std::size_t gate = 1; gate < source_.gates.size(); ++gate) {
      const std::size_t count =
          source_.gates[gate] == Gate::kSplit ? source_.wires(gate).size() : 0;
      if (members_[source_.first_form[gate]] > 0) add_gate(gate, entries.first(count));
      for (const auto action : indices(count)) {
        const Entry original = class_of(source_.first_wire[gate] + action).entry;
        if (original != entries[action]) unfolding_.copies.push_back({entries[action], original});
      }
      entries = entries.subspan(count);
    }
    return {std::move(circuit_), std::move(unfolding_)};
  }

 private:
  /// A class of wires.
  struct Kept {
    /// In the folded circuit, where it is the total of the class's wires in one gate.
    Wire wire = 0;
    std::uint32_t actions = 0;
    Entry entry = 0;
  };

  Kept& class_of(Wire wire) { return kept_[symmetry_.first_wires[wire]]; }

  /// `entries` is empty unless the gate is a split.
  void add_gate(std::size_t gate, std::span<const Entry> entries) {
    const Gate kind = source_.gates[gate];
    for (const Form form : source_.forms(gate)) {
      if (members_[form] > 0) add_form(form, kind == Gate::kConstraint ? members_[form] : 1);
    }
    std::uint32_t wires = 0;
    for (const Wire wire : source_.wires(gate)) {
      if (class_of(wire).actions++ == 0) class_of(wire).wire = circuit_.wire_count() + wires++;
    }
    const bool lacks_choice = wires == 1 && circuit_.terms.size() == circuit_.form_count() + 1;
    circuit_.add_gate(lacks_choice ? Gate::kSum : kind, wires);

    for (const auto action : indices(entries.size())) {
      const Wire wire = source_.first_wire[gate] + action;
      const Entry entry = entries[action];
      Kept& kept = class_of(wire);
      if (symmetry_.first_wires[wire] != wire) {
        weights_[kept.entry] += weights_[entry];
        continue;
      }
      kept.entry = entry;
      weights_[entry] = std::max(weights_[entry], kLeastWeight);
      if (!lacks_choice) circuit_.entries.push_back(entry);
      if (kept.actions > 1) unfolding_.shares.push_back({entry, kept.actions});
    }
  }

  void add_form(Form form, double times) {
    for (const Term term : source_.terms[form]) {
      const Kept& kept = class_of(term.wire);
      circuit_.terms.items.push_back({kept.wire, times * term.weight / kept.actions});
    }
    circuit_.terms.close();
  }

  const Circuit& source_;
  const Symmetry& symmetry_;
  std::span<double> weights_;
  /// By form: the size of the class that it is the first of, or 0.
  std::vector<std::uint32_t> members_;
  /// By the first wire of a class.
  std::vector<Kept> kept_;
  Circuit circuit_;
  Unfolding unfolding_;
};

}  // namespace

void Unfolding::apply(std::span<double> weights) const {
  for (const Share share : shares) weights[share.entry] /= share.actions;
  for (const Copy copy : copies) weights[copy.entry] = weights[copy.original];
}

Folded fold(const Circuit& circuit, const Symmetry& symmetry, std::span<double> weights) {
  return Folder(circuit, symmetry, weights).run();
}

}  // namespace efce
