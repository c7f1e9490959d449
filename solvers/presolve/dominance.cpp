#include "solvers/presolve/dominance.hpp"

#include <algorithm>

#include "efce/error.hpp"
#include "solvers/presolve/rewriter.hpp"

namespace efce {
namespace {

/// The signs that a value can take.
struct Signs {
  bool positive = false;
  bool negative = false;
};

/// One pass from the first gate to the last. The mediator's choices are the maxima of the
/// transposed circuit, so the same pass serves both sides.
class DominancePass {
 public:
  /// `shares` is empty unless the circuit is a transposed one.
  DominancePass(Circuit circuit, std::span<double> shares)
      : circuit_(std::move(circuit)), shares_(shares) {
    replacements_.reserve(circuit_.old_wire_count());
    signs_.reserve(circuit_.old_wire_count());
  }

  Circuit run() && {
    while (circuit_.has_gate()) {
      const auto [gate, forms, wires] = circuit_.read_gate();
      forms_.starts.resize(1);
      forms_.items.clear();
      while (forms_.size() < forms) rewrite(circuit_.read_form());
      switch (gate) {
        case Gate::kConstant:
          emit(Gate::kConstant, wires, {.positive = true});
          break;
        case Gate::kPrice:
          emit(Gate::kPrice, 1, {.negative = true});
          break;
        case Gate::kSum:
          add_sum(forms_[0]);
          break;
        case Gate::kSplit:
          add_split(wires);
          break;
        case Gate::kMax:
          add_max();
          break;
        case Gate::kConstraint:
          if (signs_of(forms_[0]).positive) emit(Gate::kConstraint, 0, copy(forms_[0]));
          break;
        case Gate::kDense:
          throw SystemError("a circuit with dense gates cannot be presolved");
        case Gate::kObjective:
          for (const auto form : indices(forms)) copy(forms_[form]);
          emit(Gate::kObjective, 0, {});
          break;
      }
    }
    return std::move(circuit_).finish();
  }

 private:
  /// A choice is compared with this many others at most, so that a wide gate stays cheap.
  static constexpr std::size_t kRivals = 32;

  /// Appends the form to `forms_` in terms of the new wires, sorted and with each wire once.
  void rewrite(std::span<const Term> form) {
    auto& terms = forms_.items;
    const std::size_t start = terms.size();
    bool in_order = true;
    for (const Term term : form) {
      const Term replacement = replacements_[term.column];
      if (replacement.coefficient == 0) continue;
      in_order = in_order && (terms.size() == start || terms.back().column < replacement.column);
      terms.emplace_back(replacement.column, replacement.coefficient * term.coefficient);
    }
    if (!in_order) merge_repeats(terms, start);
    forms_.close();
  }

  [[nodiscard]] Signs signs_of(Term term) const {
    const Signs wire = signs_[term.column];
    if (term.coefficient == 0) return {};
    return term.coefficient > 0 ? wire : Signs{wire.negative, wire.positive};
  }

  [[nodiscard]] Signs signs_of(std::span<const Term> form) const {
    Signs signs;
    for (const Term term : form) {
      const Signs next = signs_of(term);
      signs = {signs.positive || next.positive, signs.negative || next.negative};
    }
    return signs;
  }

  /// Whether no term of `high` minus `low` can be negative.
  [[nodiscard]] bool never_below(std::span<const Term> high, std::span<const Term> low) const {
    auto a = high.begin();
    auto b = low.begin();
    while (a != high.end() || b != low.end()) {
      Term difference{
          std::min(a == high.end() ? kNoWire : a->column, b == low.end() ? kNoWire : b->column)};
      if (a != high.end() && a->column == difference.column)
        difference.coefficient += (a++)->coefficient;
      if (b != low.end() && b->column == difference.column)
        difference.coefficient -= (b++)->coefficient;
      if (signs_of(difference).negative) return false;
    }
    return true;
  }

  Signs copy(std::span<const Term> form) {
    circuit_.write_form(form);
    return signs_of(form);
  }

  void emit(Gate gate, std::uint32_t wires, Signs signs) {
    const Wire first = circuit_.write_gate(gate, wires);
    for (const auto wire : indices(wires)) {
      replacements_.emplace_back(Wire(first + wire), 1);
      signs_.push_back(signs);
    }
  }

  void add_sum(std::span<const Term> form) {
    if (form.size() > 1) {
      emit(Gate::kSum, 1, copy(form));
    } else {
      replacements_.push_back(form.empty() ? Term{} : form.front());
    }
  }

  void add_split(std::uint32_t wires) {
    const auto entries = circuit_.read_entries(shares_.empty() ? wires : 0);
    if (forms_[0].empty()) {
      replacements_.resize(replacements_.size() + wires);
      return;
    }
    emit(Gate::kSplit, wires, copy(forms_[0]));
    for (const Entry entry : entries) circuit_.write_entry(entry);
  }

  void add_max() {
    const auto entries = circuit_.read_entries(shares_.empty() ? 0 : forms_.size());
    // Where nothing depends on the mediator's choice, it stays as the blueprint has it.
    if (forms_.items.empty()) return add_sum({});

    drop_dominated_choices(entries);
    if (kept_.size() == 1) return add_sum(forms_[kept_.front()]);
    Signs signs{.negative = true};
    for (const auto choice : kept_) {
      const Signs next = copy(forms_[choice]);
      signs = {signs.positive || next.positive, signs.negative && next.negative};
      if (!entries.empty()) circuit_.write_entry(entries[choice]);
    }
    emit(Gate::kMax, 1, signs);
  }

  void drop_dominated_choices(std::span<const Entry> entries) {
    const auto dominates = [&](std::uint32_t winner, std::uint32_t loser) {
      if (!never_below(forms_[winner], forms_[loser])) return false;
      if (!entries.empty()) {
        double& share = shares_[entries[winner]];
        share = std::max(share + std::exchange(shares_[entries[loser]], 0), kLeastShare);
      }
      return true;
    };
    kept_.clear();
    for (const auto choice : indices(forms_.size())) {
      const auto rivals = kept_.end() - std::min(kept_.size(), kRivals);
      if (std::any_of(rivals, kept_.end(), [&](auto rival) { return dominates(rival, choice); }))
        continue;
      kept_.erase(
          std::remove_if(rivals, kept_.end(), [&](auto rival) { return dominates(choice, rival); }),
          kept_.end());
      kept_.push_back(choice);
    }
  }

  Rewriter circuit_;
  std::span<double> shares_;
  /// For each old wire, the multiple of a new wire that it equals.
  std::vector<Term> replacements_;
  /// The signs of each new wire.
  std::vector<Signs> signs_;
  /// The forms of the gate that is being rewritten, and those of them that are kept.
  SparseMatrix<Wire> forms_;
  std::vector<std::uint32_t> kept_;
};

}  // namespace

Circuit remove_dominated(Circuit circuit, std::span<double> shares) {
  // A pass finds something new only if the one before, in the other direction, did, and then far
  // less. The deviators' pass is first, as it leaves less to transpose.
  for (int pass = 0;; ++pass) {
    const std::size_t before = circuit.terms.items.size();
    if (pass % 2 == 1) {
      circuit = transposed(std::move(circuit));
      circuit = DominancePass(std::move(circuit), shares).run();
      circuit = transposed(std::move(circuit));
    } else {
      circuit = DominancePass(std::move(circuit), {}).run();
    }
    if (pass > 0 && circuit.terms.items.size() >= before - before / 8) break;
  }
  circuit.shrink_to_fit();
  return circuit;
}

}  // namespace efce
