#include "solvers/pdhg/working_set.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>

namespace efce::pdhg {
namespace {

constexpr int kPatienceGrowth = 4;
constexpr int kMostPatience = 255;
/// A plan that is far from its end breaks half of a maximum's forms, of which few are needed. So a
/// maximum with many forms wakes only its largest, and one more for each few that are awake.
constexpr std::uint32_t kManyForms = 64;
constexpr std::size_t kAwakeForEachMore = 10;
constexpr std::size_t kMostToWake = 32;
/// A dead split shares out at least this, so that its wires still tell its shares. Wires whose sum
/// is below its square count as having none.
constexpr double kLeastMass = 1e-100;

void keep_shares(double whole, std::span<double> choices) {
  double total = 0;
  for (const double choice : choices) total += choice;
  whole = std::max(whole, kLeastMass);
  if (total > kLeastMass * kLeastMass) {
    const double factor = whole / total;
    for (double& choice : choices) choice *= factor;
  } else {
    std::ranges::fill(choices, whole / static_cast<double>(choices.size()));
  }
}

/// A flag is not a `char`, as the compiler must assume that a store of one can change anything.
using Flags = std::vector<char8_t>;

template <typename T>
std::vector<T> flagged(const Flags& flags) {
  std::vector<T> places(std::ranges::count(flags, 1) + 1);
  std::size_t count = 0;
  for (const T place : indices<T>(flags.size())) {
    places[count] = place;
    count += flags[place];
  }
  places.pop_back();
  return places;
}

}  // namespace

WorkingSet::WorkingSet(const Circuit& circuit, double negligible)
    : circuit_(circuit),
      negligible_(negligible),
      writer_(circuit),
      waves_(circuit),
      inequalities_(circuit.form_count()) {}

/// Flags what is live, in a pass from the last gate to the first.
class WorkingSet::Chooser {
 public:
  Chooser(WorkingSet& set, std::span<const double> values, std::span<const double> prices,
          std::span<const double> live_outputs)
      : set_(set),
        circuit_(set.circuit_),
        values_(values),
        prices_(prices),
        live_outputs_(live_outputs),
        is_read_(circuit_.wire_count()),
        live_gates_(circuit_.gates.size()),
        live_forms_(circuit_.form_count()) {}

  /// Calls for different gates of one wave may run at once.
  void choose(Range<std::uint32_t> gates) {
    for (const auto gate : gates.reversed()) {
      const Gate kind = circuit_.gates[gate];
      const Form first = circuit_.first_form[gate];
      bool is_live = kind == Gate::kObjective;
      if (kind == Gate::kConstraint)
        is_live = !set_.rests(first, -circuit_.value_of(first, values_), prices_[first]);
      for (const Wire wire : circuit_.wires(gate)) is_live |= is_read_[wire] != 0;
      if (!is_live) continue;

      live_gates_[gate] = 1;
      if (kind == Gate::kMax) {
        choose_forms(gate);
      } else if (kind == Gate::kObjective) {
        add(circuit_.objective());
        for (const Form form : circuit_.outputs()) {
          if (live_outputs_[form - first] > 0) add(form);
        }
      } else {
        for (const Form form : circuit_.forms(gate)) add(form);
      }
    }
  }

  [[nodiscard]] SubCircuit chosen() const {
    SubCircuit live{flagged<std::uint32_t>(live_gates_), flagged<Form>(live_forms_)};
    for (const Wire input : circuit_.inputs()) {
      if (is_read_[input] != 0) live.inputs.push_back(input);
    }
    return live;
  }

 private:
  void add(Form form) {
    live_forms_[form] = 1;
    for (const Term term : circuit_.terms[form])
      std::atomic_ref(is_read_[term.column]).store(1, std::memory_order_relaxed);
  }

  /// Chooses among the forms of a live maximum.
  void choose_forms(std::size_t gate) {
    const double maximum = values_[circuit_.first_wire[gate]];
    Waking waking = limit_waking(gate);
    Form largest = circuit_.first_form[gate];
    double largest_value = -kInfinity;
    for (const Form form : circuit_.forms(gate)) {
      const double value = circuit_.value_of(form, values_);
      const bool was_resting = set_.is_resting(form);
      const bool is_passed_over = was_resting && (value < waking.least_value || waking.count == 0);
      if (!is_passed_over && !set_.rests(form, maximum - value, prices_[form])) {
        add(form);
        if (was_resting) --waking.count;
      }
      if (value > largest_value) largest = form;
      largest_value = std::max(largest_value, value);
    }
    if (live_forms_[largest] == 0) add(largest);
  }

  /// Which of a maximum's resting forms may wake.
  struct Waking {
    double least_value = -kInfinity;
    std::size_t count = std::numeric_limits<std::size_t>::max();
  };

  [[nodiscard]] Waking limit_waking(std::size_t gate) const {
    if (circuit_.forms(gate).size() <= kManyForms) return {};
    std::array<double, kMostToWake> largest{};
    largest.fill(-kInfinity);
    std::size_t awake = 0;
    for (const Form form : circuit_.forms(gate)) {
      if (!set_.is_resting(form)) {
        ++awake;
        continue;
      }
      double value = circuit_.value_of(form, values_);
      if (value <= largest.back()) continue;
      for (double& kept : largest) {
        if (value > kept) std::swap(value, kept);
      }
    }
    const std::size_t count = std::min(1 + awake / kAwakeForEachMore, largest.size());
    return {largest[count - 1], count};
  }

  WorkingSet& set_;
  const Circuit& circuit_;
  std::span<const double> values_;
  std::span<const double> prices_;
  std::span<const double> live_outputs_;
  Flags is_read_;
  Flags live_gates_;
  Flags live_forms_;
};

bool WorkingSet::update(std::span<const double> values, std::span<double> prices, Ends ends,
                        int threads) {
  SubCircuit next = [&] {
    Chooser chooser(*this, values, prices, ends.given);
    waves_.backwards(threads, [&](Range<std::uint32_t> gates) { chooser.choose(gates); });
    return chooser.chosen();
  }();
  for (const Wire input : next.inputs) ends.found[input - circuit_.inputs().first] = 1;
  if (next == live_) return false;
  // The objective's form is in both, and is the last.
  auto kept = next.forms.begin();
  for (const Form form : live_.forms) {
    while (*kept < form) ++kept;
    if (*kept != form) prices[form] = 0;
  }
  live_ = std::move(next);
  return true;
}

void WorkingSet::evaluate_dead_gates(std::span<double> values, std::span<double> outputs,
                                     int threads) {
  values[kConstantWire] = 1;
  waves_.forwards(threads, [&](Range<std::uint32_t> gates) { evaluate_dead_gates(gates, values); });
  auto output = outputs.begin();
  for (const Form form : circuit_.outputs()) *output++ = circuit_.value_of(form, values);
}

void WorkingSet::evaluate_dead_gates(Range<std::uint32_t> gates, std::span<double> values) const {
  auto next_live = std::ranges::lower_bound(live_.gates, gates.first);
  for (const auto gate : gates) {
    const Range<Wire> wires = circuit_.wires(gate);
    const bool is_live = next_live != live_.gates.end() && *next_live == gate;
    if (is_live) ++next_live;
    if (wires.size() == 0 || (is_live && !writer_.is_inlined(Wire(wires.first)))) continue;
    if (circuit_.gates[gate] == Gate::kDense) {
      circuit_.multiply(gate, values);
      continue;
    }
    double value = -kInfinity;
    for (const Form form : circuit_.forms(gate))
      value = std::max(value, circuit_.value_of(form, values));
    if (wires.size() == 1) {
      values[wires.first] = value;
    } else {
      keep_shares(value, values.subspan(wires.first, wires.size()));
    }
  }
}

bool WorkingSet::rests(Form form, double slack, double price) {
  Inequality& row = inequalities_[form];
  const bool is_broken = slack < -negligible_;
  if (!held_.gates.empty() && !is_broken) return is_resting(form);
  const bool is_idle =
      price == 0 && !is_broken && (slack <= negligible_ || slack > 2 * (row.slack - slack));
  if (is_broken && is_resting(form))
    row.patience = std::min<int>(kPatienceGrowth * row.patience, kMostPatience);
  row.idle = is_idle ? std::min(row.idle + 1, kMostPatience) : 0;
  row.slack = static_cast<float>(slack);
  return is_resting(form);
}

}  // namespace efce::pdhg
