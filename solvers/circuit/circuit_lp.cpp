#include "solvers/circuit/circuit_lp.hpp"

namespace efce {
namespace {

/// A sum is inlined if that adds at most about this many terms.
constexpr std::uint64_t kExtraTerms = 20;

/// By wire: the form of a sum that is inlined where it is used, or `kNoForm`.
std::vector<Form> choose_inlined_sums(const Circuit& circuit) {
  std::vector<std::uint32_t> uses(circuit.wire_count());
  for (const Term term : circuit.terms.items) ++uses[term.column];

  std::vector<Form> inlined(circuit.wire_count(), kNoForm);
  std::vector<std::uint32_t> lengths(circuit.wire_count(), 1);
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSum) continue;
    const Wire wire = circuit.first_wire[gate];
    const Form form = circuit.first_form[gate];
    std::uint64_t length = 0;
    for (const Term term : circuit.terms[form]) length += lengths[term.column];
    if (length * uses[wire] > length + uses[wire] + kExtraTerms) continue;
    inlined[wire] = form;
    lengths[wire] = length;
  }
  return inlined;
}

class LpWriter {
 public:
  explicit LpWriter(const Circuit& circuit)
      : circuit_(circuit),
        inlined_(choose_inlined_sums(circuit)),
        variables_(circuit.wire_count(), kNoIndex) {
    program_.matrix.items.reserve(2 * circuit.terms.items.size() + circuit.wire_count());
    program_.matrix.starts.reserve(circuit.form_count() + 1);
    program_.rows.reserve(circuit.form_count());
    program_.variables.reserve(circuit.wire_count());
    result_.forms.reserve(circuit.form_count());
    result_.wires.reserve(circuit.wire_count());
  }

  CircuitLp run() && {
    for (const auto gate : indices(circuit_.gates.size())) {
      switch (circuit_.gates[gate]) {
        case Gate::kSum:
          if (inlined_[circuit_.first_wire[gate]] == kNoForm) add_gate(gate);
          break;
        case Gate::kSplit:
        case Gate::kMax:
        case Gate::kConstraint:
          add_gate(gate);
          break;
        case Gate::kObjective:
          program_.constant = -expand(circuit_.first_form[gate]);
          for (const auto term : row_) program_.variables[term.column].cost = -term.coefficient;
          break;
        case Gate::kConstant:
        case Gate::kPrice:
          break;
      }
    }
    return std::move(result_);
  }

 private:
  /// Each row is a form less all of the gate's wires.
  void add_gate(std::size_t gate) {
    const Gate kind = circuit_.gates[gate];
    for (const Wire wire : circuit_.wires(gate)) {
      variables_[wire] = program_.variables.size();
      program_.variables.push_back({.is_free = kind != Gate::kSplit});
      result_.wires.push_back(wire);
    }
    for (const Form form : circuit_.forms(gate)) {
      const double constant = expand(form);
      auto& coefficients = program_.matrix.items;
      coefficients.insert(coefficients.end(), row_.begin(), row_.end());
      for (const Wire wire : circuit_.wires(gate)) coefficients.push_back({variables_[wire], -1});
      program_.matrix.close();
      program_.rows.push_back(
          {.bound = -constant, .is_equation = kind == Gate::kSum || kind == Gate::kSplit});
      result_.forms.push_back(form);
    }
  }

  /// Puts the form's coefficients into `row_`, and returns its constant.
  double expand(Form form) {
    double constant = 0;
    row_.clear();
    pending_.assign(circuit_.terms[form].begin(), circuit_.terms[form].end());
    while (!pending_.empty()) {
      const Term term = pending_.back();
      pending_.pop_back();
      if (term.column == kConstantWire) {
        constant += term.coefficient;
      } else if (inlined_[term.column] == kNoForm) {
        row_.push_back({variables_[term.column], term.coefficient});
      } else {
        for (const Term inner : circuit_.terms[inlined_[term.column]]) {
          pending_.push_back({inner.column, inner.coefficient * term.coefficient});
        }
      }
    }
    merge_repeats(row_);
    return constant;
  }

  const Circuit& circuit_;
  std::vector<Form> inlined_;
  /// By wire.
  std::vector<std::uint32_t> variables_;
  CircuitLp result_;
  LinearProgram& program_ = result_.program;
  std::vector<Term> pending_;
  /// Its columns are variables.
  std::vector<Nonzero<std::uint32_t>> row_;
};

}  // namespace

CircuitLp as_linear_program(const Circuit& circuit) { return LpWriter(circuit).run(); }

}  // namespace efce
