#include "solvers/lp/formulation.hpp"

#include "solvers/lp/lp.hpp"

namespace efce::lp {
namespace {

/// A sum is written out if that adds at most about this many terms.
constexpr std::uint64_t kExtraTerms = 20;

/// By wire: the form of a sum that is written out where it is used, or `kNoIndex`.
std::vector<Form> choose_inlined_sums(const Circuit& circuit) {
  std::vector<std::uint32_t> uses(circuit.wire_count());
  for (const Term term : circuit.terms.items) ++uses[term.wire];

  std::vector<Form> inlined(circuit.wire_count(), kNoIndex);
  std::vector<std::uint32_t> lengths(circuit.wire_count(), 1);
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSum) continue;
    const Wire wire = circuit.first_wire[gate];
    const Form form = circuit.first_form[gate];
    std::uint64_t length = 0;
    for (const Term term : circuit.terms[form]) length += lengths[term.wire];
    if (length * uses[wire] > length + uses[wire] + kExtraTerms) continue;
    inlined[wire] = form;
    lengths[wire] = length;
  }
  return inlined;
}

class Formulator {
 public:
  explicit Formulator(const Circuit& circuit)
      : circuit_(circuit),
        inlined_(choose_inlined_sums(circuit)),
        variables_(circuit.wire_count(), kNoIndex) {
    program_.by_row.items.reserve(2 * circuit.terms.items.size() + circuit.wire_count());
    program_.by_row.starts.reserve(circuit.form_count() + 1);
    program_.rows.reserve(circuit.form_count());
    program_.variables.reserve(circuit.wire_count());
    result_.forms.reserve(circuit.form_count());
    result_.wires.reserve(circuit.wire_count());
  }

  Formulation run() && {
    for (const auto gate : indices(circuit_.gates.size())) {
      switch (circuit_.gates[gate]) {
        case Gate::kSum:
          if (inlined_[circuit_.first_wire[gate]] == kNoIndex) add_gate(gate);
          break;
        case Gate::kSplit:
        case Gate::kMax:
        case Gate::kConstraint:
          add_gate(gate);
          break;
        case Gate::kObjective:
          program_.constant = -expand(circuit_.first_form[gate]);
          for (const Term term : row_) program_.variables[term.wire].cost = -term.weight;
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
      auto& coefficients = program_.by_row.items;
      for (const Term term : row_) coefficients.push_back({term.wire, term.weight});
      for (const Wire wire : circuit_.wires(gate)) coefficients.push_back({variables_[wire], -1});
      program_.by_row.close();
      program_.rows.push_back({-constant, kind == Gate::kSum || kind == Gate::kSplit});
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
      if (term.wire == 0) {
        constant += term.weight;
      } else if (inlined_[term.wire] == kNoIndex) {
        row_.push_back({variables_[term.wire], term.weight});
      } else {
        for (const Term inner : circuit_.terms[inlined_[term.wire]]) {
          pending_.push_back({inner.wire, inner.weight * term.weight});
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
  Formulation result_;
  LinearProgram& program_ = result_.program;
  std::vector<Term> pending_;
  /// With variables in the place of wires.
  std::vector<Term> row_;
};

}  // namespace

Formulation formulate(const Circuit& circuit) { return Formulator(circuit).run(); }

}  // namespace efce::lp

namespace efce {

LinearProgram subgame_lp(const Problem& problem, Scale scale) {
  const Circuit circuit =
      build_circuit(problem, problem.blueprint.table(problem.subgame), scale).circuit;
  return lp::formulate(circuit).program;
}

}  // namespace efce
