#include "solvers/presolve/forced_zeros.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

#include "base/stop_point.hpp"
#include "solvers/presolve/rewriter.hpp"

namespace efce {
namespace {

/// Rounding may have changed a term by this fraction of its size, and a constraint by this much.
constexpr double kRounding = 1e-15;
/// An excess counts only if it is this many times all rounding, as a wrong zero spoils the bound.
constexpr double kClearance = 1e6;

/// Work is counted in terms read. The search ends once it has found nothing for `kPatience` passes
/// over the circuit, and after `kMostPasses` at the latest. Small circuits get some work on top.
constexpr std::int64_t kPatience = 8;
constexpr std::int64_t kExtraPatience = 1'000'000;
constexpr std::int64_t kMostPasses = 24;
constexpr std::int64_t kExtraWork = 1'000'000'000;

/// On a line of moves with few choices, one find leads to the next nearby. So this many constraints
/// on either side of it are tried next, whatever the even plan says of them, as that plan still
/// gives the advice that has been removed.
constexpr std::ptrdiff_t kNeighbours = 4;
/// If a maximum has more forms than this, only those are tried that break the constraint in the
/// even plan.
constexpr std::uint32_t kFewForms = 4;

/// A number, and the most by which rounding may have changed it.
struct Rounded {
  double value = 0;
  double error = 0;

  void add(double coefficient, Rounded other) {
    const double term = coefficient * other.value;
    value += term;
    error += std::abs(coefficient) * other.error + kRounding * std::abs(term);
  }
  void take_minimum(Rounded other) {
    const double lowest = std::min(value - error, other.value - other.error);
    value = std::min(value, other.value);
    error = value - lowest;
  }
};

/// The constraints' forms, ordered by the shallowest split that they read, deepest first.
std::vector<Form> deepest_constraints_first(const Circuit& circuit) {
  // A split is one level below all that it reads. A value is as shallow as its shallowest term.
  std::vector<std::uint32_t> levels(circuit.wire_count(), kNoIndex);
  std::vector<std::pair<std::uint32_t, Form>> constraints;
  for (const auto gate : indices(circuit.gates.size())) {
    const Range<Form> forms = circuit.forms(gate);
    std::uint32_t deepest = 0;
    std::uint32_t shallowest = kNoIndex;
    for (const Term term : circuit.terms.slice(forms.first, forms.last)) {
      if (levels[term.column] == kNoIndex) continue;
      deepest = std::max(deepest, levels[term.column]);
      shallowest = std::min(shallowest, levels[term.column]);
    }
    const Gate kind = circuit.gates[gate];
    for (const Wire wire : circuit.wires(gate))
      levels[wire] = kind == Gate::kSplit ? deepest + 1 : shallowest;
    if (kind == Gate::kConstraint && shallowest != kNoIndex)
      constraints.emplace_back(shallowest, forms.first);
  }
  std::ranges::sort(constraints, std::greater{});
  std::vector<Form> forms;
  forms.reserve(constraints.size());
  for (const auto& [level, form] : constraints) forms.push_back(form);
  return forms;
}

/// The *even plan* shares each split evenly among its *live* wires, which are those not yet known
/// to be 0. Only a constraint that this plan breaks can force more zeros, and its best deviations
/// are the choices that are fixed.
class ZeroFinder {
 public:
  explicit ZeroFinder(const Circuit& circuit)
      : circuit_(circuit),
        size_(static_cast<std::int64_t>(circuit.terms.items.size() + circuit.wire_count())),
        zeros_(circuit.wire_count()),
        even_wires_(circuit.wire_count()),
        even_forms_(circuit.form_count()),
        gradient_(circuit.wire_count()),
        is_waiting_(circuit.wire_count()) {
    gate_of_.reserve(circuit.wire_count());
    live_wires_.reserve(circuit.gates.size());
    for (const auto gate : indices(circuit.gates.size())) {
      gate_of_.insert(gate_of_.end(), circuit.wires(gate).size(), gate);
      live_wires_.push_back(circuit.wires(gate).size());
    }
  }

  ZeroWires run() && {
    const std::vector<Form> constraints = deepest_constraints_first(circuit_);
    evaluate_even_plan();
    for (std::int64_t before = -1; before < removed_ && may_go_on();) {
      before = removed_;
      sweep(constraints);
      if (is_even_plan_stale_) evaluate_even_plan();
    }
    return removed_ > 0 ? std::move(zeros_) : ZeroWires();
  }

 private:
  /// The first maximum that a pass back met, which is where the player leaves the advice.
  struct Departure {
    std::uint32_t gate = kNoIndex;
    Form chosen;
    double weight = 0;
  };
  struct PassedSplit {
    std::uint32_t gate = 0;
    Rounded least;
  };

  [[nodiscard]] bool may_go_on() const {
    return work_ - work_at_last_find_ < kPatience * size_ + kExtraPatience &&
           work_ < kMostPasses * size_ + kExtraWork;
  }

  /// Evaluates the even plan, and flags the wires of each gate that reads nothing but zeros.
  void evaluate_even_plan() {
    even_wires_[kConstantWire] = 1;
    for (std::size_t gate = 1; gate < circuit_.gates.size(); ++gate) {
      stop_point();
      const Range<Form> forms = circuit_.forms(gate);
      double value = -kInfinity;
      for (const Form form : forms)
        value = std::max(value, even_forms_[form] = circuit_.value_of(form, even_wires_));
      const bool is_zero =
          value == 0 && std::ranges::all_of(circuit_.terms.slice(forms.first, forms.last),
                                            [&](Term term) { return zeros_[term.column] != 0; });
      for (const Wire wire : circuit_.wires(gate)) {
        if (is_zero) zeros_[wire] = 1;
        even_wires_[wire] = zeros_[wire] != 0 ? 0 : value / live_wires_[gate];
      }
    }
    // A pass in order takes a fraction of the time that a term takes on the way back.
    work_ += size_ / 4;
    work_at_last_evaluation_ = work_;
    is_even_plan_stale_ = false;
  }

  void sweep(std::span<const Form> constraints) {
    std::ptrdiff_t last_neighbour = -1;
    for (std::ptrdiff_t place = 0; place < std::ssize(constraints) && may_go_on(); ++place) {
      if (is_even_plan_stale_ && work_ - work_at_last_evaluation_ > size_) evaluate_even_plan();
      if (place > last_neighbour && even_forms_[constraints[place]] < -kRounding) continue;
      const std::int64_t before = removed_;
      const std::uint32_t alternatives = try_alternatives(constraints[place]);
      if (removed_ == before || alternatives > kFewForms) continue;
      last_neighbour = std::max(last_neighbour, place + kNeighbours);
      place = std::max<std::ptrdiff_t>(0, place - kNeighbours) - 1;
    }
  }

  /// Tries the constraint with each alternative that the player has, and returns their number.
  std::uint32_t try_alternatives(Form constraint) {
    const Departure departure = try_deviation(constraint, Form(kNoIndex));
    if (departure.gate == kNoIndex) return 1;
    const Range<Form> forms = circuit_.forms(departure.gate);
    for (const Form form : forms) {
      const double shortfall = even_forms_[departure.chosen] - even_forms_[form];
      const bool is_broken = even_forms_[constraint] - departure.weight * shortfall > kRounding;
      if (form != departure.chosen && (is_broken || forms.size() <= kFewForms) && may_go_on())
        try_deviation(constraint, form);
    }
    return forms.size();
  }

  /// Removes what the constraint forces to 0 when the maximum that has the form `alternative`
  /// chooses it, and every other maximum chooses as in the even plan.
  Departure try_deviation(Form constraint, Form alternative) {
    Departure departure;
    bool is_lower_bound = true;
    pass_down(constraint, {1, 0});
    while (!waiting_.empty() && waiting_.top() != kConstantWire) {
      stop_point();
      const std::uint32_t gate = gate_of_[waiting_.top()];
      const Rounded least = take_least(gate);
      const Range<Form> forms = circuit_.forms(gate);
      Form chosen(forms.first);
      if (circuit_.gates[gate] == Gate::kSplit) splits_.push_back({gate, least});
      if (circuit_.gates[gate] == Gate::kMax) {
        chosen = forms.contains(alternative) ? alternative : best_form(forms);
        if (departure.gate == kNoIndex) departure = {gate, chosen, least.value};
        is_lower_bound = is_lower_bound && least.value >= 0;
      }
      pass_down(chosen, least);
    }
    const auto [least, error] = gradient_[kConstantWire];
    const double rounding = error + kRounding;
    if (is_lower_bound && std::abs(least) <= rounding) remove_excess(rounding);

    waiting_ = {};
    splits_.clear();
    for (const Wire wire : touched_) {
      gradient_[wire] = {};
      is_waiting_[wire] = 0;
    }
    touched_.clear();
    return departure;
  }

  [[nodiscard]] Form best_form(Range<Form> forms) const {
    const auto first = even_forms_.begin();
    return Form(std::max_element(first + forms.first, first + forms.last) - first);
  }

  /// The least gradient of the gate's live wires, which stop waiting. Those not waiting have 0.
  Rounded take_least(std::uint32_t gate) {
    Rounded least{kInfinity};
    std::uint32_t taken = 0;
    for (; !waiting_.empty() && gate_of_[waiting_.top()] == gate; waiting_.pop(), ++taken)
      least.take_minimum(gradient_[waiting_.top()]);
    if (taken < live_wires_[gate]) least.take_minimum({});
    return least;
  }

  void pass_down(Form form, Rounded value) {
    ++work_;
    if (value.value == 0 && value.error == 0) return;
    work_ += std::ssize(circuit_.terms[form]);
    for (const Term term : circuit_.terms[form]) {
      const Wire wire = term.column;
      if (zeros_[wire] != 0) continue;
      gradient_[wire].add(term.coefficient, value);
      if (std::exchange(is_waiting_[wire], 1) != 0) continue;
      waiting_.push(wire);
      touched_.push_back(wire);
    }
  }

  /// `rounding` is the most by which the constraint's least value may lie below 0.
  void remove_excess(double rounding) {
    for (const auto& [gate, least] : splits_) {
      work_ += circuit_.wires(gate).size();
      for (const Wire wire : circuit_.wires(gate)) {
        const auto [value, error] = gradient_[wire];
        if (zeros_[wire] != 0 ||
            !(value - least.value > kClearance * (rounding + error + least.error)))
          continue;
        zeros_[wire] = 1;
        --live_wires_[gate];
        ++removed_;
        work_at_last_find_ = work_;
        is_even_plan_stale_ = true;
      }
    }
  }

  const Circuit& circuit_;
  std::int64_t size_;
  ZeroWires zeros_;
  /// The gate of each wire.
  std::vector<std::uint32_t> gate_of_;
  /// How many live wires each gate has. A split always keeps the wire with its least gradient, so
  /// no count is 0.
  std::vector<std::uint32_t> live_wires_;

  /// The values under the even plan.
  std::vector<double> even_wires_;
  std::vector<double> even_forms_;
  bool is_even_plan_stale_ = false;

  /// A pass back visits only the wires that its constraint depends on, the last first.
  std::vector<Rounded> gradient_;
  std::priority_queue<Wire> waiting_;
  std::vector<std::uint8_t> is_waiting_;
  std::vector<Wire> touched_;
  std::vector<PassedSplit> splits_;

  std::int64_t removed_ = 0;
  std::int64_t work_ = 0;
  std::int64_t work_at_last_find_ = 0;
  std::int64_t work_at_last_evaluation_ = 0;
};

}  // namespace

ZeroWires find_forced_zeros(const Circuit& circuit) {
  assert(circuit.inputs().size() == 0);
  return ZeroFinder(circuit).run();
}

Circuit remove_zeros(Circuit circuit, const ZeroWires& zeros, std::span<double> shares) {
  // The new name of each old wire.
  std::vector<Wire> renamed(circuit.wire_count());
  std::vector<Term> live_terms;
  Rewriter rewriter(std::move(circuit));
  for (std::uint32_t first = 0; rewriter.has_gate();) {
    const auto [gate, forms, wires] = rewriter.read_gate();
    const auto is_kept = [&, is_constant = gate == Gate::kConstant](std::uint32_t wire) {
      return is_constant || zeros[first + wire] == 0;
    };
    std::uint32_t kept = 0;
    for (const auto wire : indices(wires)) kept += is_kept(wire) ? 1 : 0;
    const bool is_dropped = wires > 0 && kept == 0;

    for (std::uint32_t form = 0; form < forms; ++form) {
      live_terms.clear();
      for (const Term term : rewriter.read_form()) {
        if (zeros[term.column] == 0)
          live_terms.emplace_back(renamed[term.column], term.coefficient);
      }
      if (!is_dropped) rewriter.write_form(live_terms);
    }
    const auto entries = rewriter.read_entries(gate == Gate::kSplit ? wires : 0);
    if (!is_dropped) {
      for (const auto action : indices(entries.size())) {
        double& share = shares[entries[action]];
        share = is_kept(action) ? std::max(share, kLeastShare) : 0;
        if (is_kept(action) && kept > 1) rewriter.write_entry(entries[action]);
      }
      Wire next = rewriter.write_gate(gate == Gate::kSplit && kept == 1 ? Gate::kSum : gate, kept);
      for (const auto wire : indices(wires)) {
        if (is_kept(wire)) renamed[first + wire] = std::exchange(next, Wire(next + 1));
      }
    }
    first += wires;
  }
  return std::move(rewriter).finish();
}

}  // namespace efce
