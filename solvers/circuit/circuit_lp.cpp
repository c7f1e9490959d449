#include "solvers/circuit/circuit_lp.hpp"

#include <algorithm>

#include "base/stop_point.hpp"
#include "model/size/limits.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce {
namespace {

/// A sum is inlined if that adds at most about this many terms.
constexpr std::uint64_t kExtraTerms = 20;

void append_rows(CircuitLp from, CircuitLp& to) {
  const auto append = [](const auto& items, auto& list) {
    list.insert(list.end(), items.begin(), items.end());
  };
  SparseMatrix<>& matrix = to.program.matrix;
  for (const std::uint32_t end : std::span(from.program.matrix.starts).subspan(1))
    matrix.starts.push_back(matrix.items.size() + end);
  append(from.program.matrix.items, matrix.items);
  append(from.program.rows, to.program.rows);
  append(from.forms, to.forms);
}

}  // namespace

LpWriter::LpWriter(const Circuit& circuit) : circuit_(circuit), places_(circuit.wire_count()) {
  limits::check_region(
      static_cast<std::int64_t>(std::max(circuit.form_count(), circuit.wire_count())), kInlined - 1,
      "values in its circuit");
  std::vector<std::uint32_t> uses(circuit.wire_count());
  for (const Term term : circuit.terms.items) ++uses[term.column];

  std::vector<std::uint32_t> lengths(circuit.wire_count(), 1);
  for (const auto gate : indices(circuit.gates.size())) {
    const Form form = circuit.first_form[gate];
    if (circuit.gates[gate] == Gate::kDense) {
      for (const Wire wire : circuit.wires(gate)) {
        places_[wire] = kInlined + form;
        lengths[wire] = circuit.forms(gate).size();
      }
    }
    if (circuit.gates[gate] != Gate::kSum) continue;
    const Wire wire = circuit.first_wire[gate];
    std::uint64_t length = 0;
    for (const Term term : circuit.terms[form]) length += lengths[term.column];
    if (length * uses[wire] > length + uses[wire] + kExtraTerms) continue;
    places_[wire] = kInlined + form;
    lengths[wire] = length;
  }
}

/// Appends rows to a program whose variables are all numbered.
class LpWriter::RowWriter {
 public:
  RowWriter(const LpWriter& writer, CircuitLp& lp)
      : writer_(writer), circuit_(writer.circuit_), lp_(lp) {}

  /// Adds the rows of these gates. `forms` are those of the whole subcircuit.
  void add_gates(std::span<const std::uint32_t> gates, std::span<const Form> forms) {
    if (gates.empty()) return;
    auto next = std::ranges::lower_bound(forms, circuit_.first_form[gates.front()]);
    for (const std::uint32_t gate : gates) {
      stop_point();
      const bool has_rows = !writer_.is_inlined_gate(gate);
      for (; *next < circuit_.first_form[gate + 1]; ++next) {
        if (has_rows) add_row(gate, *next);
      }
    }
  }

  /// A row is a form less all of its gate's wires.
  void add_row(std::size_t gate, Form form) {
    LinearProgram& program = lp_.program;
    const Gate kind = circuit_.gates[gate];
    std::vector<Nonzero<std::uint32_t>>& row = program.matrix.items;
    const std::size_t first = row.size();
    const double constant = expand(form, row);
    const auto is_out_of_order = [](auto one, auto next) { return one.column >= next.column; };
    if (std::adjacent_find(row.begin() + first, row.end(), is_out_of_order) != row.end())
      merge_repeats(row, first);
    for (const Wire wire : circuit_.wires(gate)) row.emplace_back(writer_.places_[wire], -1);
    program.matrix.close();
    program.rows.push_back(
        {.bound = -constant, .is_equation = kind != Gate::kMax && kind != Gate::kConstraint});
    lp_.forms.push_back(form);
  }

  /// Appends the form's coefficients to `row`, in any order and with repeats. Returns its constant.
  double expand(Form form, std::vector<Nonzero<std::uint32_t>>& row) {
    double constant = add_terms(form, 1, row);
    while (!pending_.empty()) {
      const Wire wire = pending_.back().column;
      const double factor = pending_.back().coefficient;
      pending_.pop_back();
      const Form first(writer_.places_[wire] - kInlined);
      const Circuit::DenseGate* dense =
          circuit_.dense_gates.empty() ? nullptr : circuit_.dense_gate_of(wire);
      if (dense == nullptr) {
        constant += add_terms(first, factor, row);
        continue;
      }
      const DenseMatrix& matrix = circuit_.matrices[dense->matrix];
      const std::uint32_t own_row = wire - circuit_.first_wire[dense->gate];
      for (const Form operand : circuit_.forms(dense->gate))
        constant += add_terms(operand, factor * matrix.column(operand - first)[own_row], row);
    }
    return constant;
  }

 private:
  /// Does what `expand` does for a multiple of the form, but leaves its inlined wires pending.
  double add_terms(Form form, double factor, std::vector<Nonzero<std::uint32_t>>& row) {
    double constant = 0;
    for (const Term term : circuit_.terms[form]) {
      const std::uint32_t place = writer_.places_[term.column];
      const double coefficient = factor * term.coefficient;
      if (term.column == kConstantWire) {
        constant += coefficient;
      } else if (place >= kInlined) {
        pending_.emplace_back(term.column, coefficient);
      } else if (coefficient != 0) {
        row.emplace_back(place, coefficient);
      }
    }
    return constant;
  }

  const LpWriter& writer_;
  const Circuit& circuit_;
  CircuitLp& lp_;
  /// The inlined wires that are still to be expanded.
  std::vector<Term> pending_;
};

void LpWriter::add_variables(const SubCircuit& subcircuit, CircuitLp& lp) {
  const std::size_t likely = std::min(circuit_.wire_count(), 4 * subcircuit.gates.size());
  lp.program.variables.reserve(likely);
  lp.wires.reserve(likely);
  const auto add = [&](Wire wire, bool is_free) {
    places_[wire] = lp.wires.size();
    lp.program.variables.push_back({.is_free = is_free});
    lp.wires.push_back(wire);
  };
  for (const Wire input : subcircuit.inputs) add(input, /*is_free=*/true);
  lp.inputs = indices(subcircuit.inputs.size());
  for (const std::uint32_t gate : subcircuit.gates) {
    if (is_inlined_gate(gate)) continue;
    for (const Wire wire : circuit_.wires(gate)) add(wire, circuit_.gates[gate] != Gate::kSplit);
  }
}

CircuitLp LpWriter::write(const SubCircuit& subcircuit, int threads) {
  // The later gates have the longer rows, so threads take a few portions each.
  std::vector<CircuitLp> portions(threads == 1 ? 1 : 4 * threads);
  add_variables(subcircuit, portions.front());
  const auto gates = std::span(subcircuit.gates).first(subcircuit.gates.size() - 1);
  for_each_on_threads(threads, portions.size(), [&](std::size_t portion) {
    // Room that is never written costs no memory, but very much of it is mapped afresh each time.
    CircuitLp& own = portions[portion];
    const std::size_t share = portion == 0 ? 1 : portions.size();
    own.program.matrix.items.reserve(2 * std::max(last_nonzeros_, 2 * subcircuit.forms.size()) /
                                     share);
    own.program.matrix.starts.reserve(subcircuit.forms.size() / share + 1);
    own.program.rows.reserve(subcircuit.forms.size() / share);
    own.forms.reserve(subcircuit.forms.size() / share);
    const std::size_t first = gates.size() * portion / portions.size();
    const std::size_t last = gates.size() * (portion + 1) / portions.size();
    RowWriter(*this, own).add_gates(gates.subspan(first, last - first), subcircuit.forms);
  });
  CircuitLp lp = std::move(portions.front());
  for (CircuitLp& portion : std::span(portions).subspan(1)) append_rows(std::move(portion), lp);

  last_nonzeros_ = lp.program.matrix.items.size();

  RowWriter writer(*this, lp);
  lp.outputs.first = lp.program.rows.size();
  for (auto output = std::ranges::lower_bound(subcircuit.forms, Form(circuit_.outputs().first));
       *output != circuit_.objective(); ++output)
    writer.add_row(subcircuit.gates.back(), *output);
  lp.outputs.last = lp.program.rows.size();
  std::vector<Nonzero<std::uint32_t>> costs;
  lp.program.constant = -writer.expand(circuit_.objective(), costs);
  for (const auto term : costs) lp.program.variables[term.column].cost -= term.coefficient;
  return lp;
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
