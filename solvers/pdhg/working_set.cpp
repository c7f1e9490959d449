#include "solvers/pdhg/working_set.hpp"

#include <algorithm>

namespace efce::pdhg {
namespace {

constexpr int kPatienceGrowth = 4;
constexpr int kMostPatience = 255;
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

}  // namespace

WorkingSet::WorkingSet(const Circuit& circuit, double negligible)
    : circuit_(circuit),
      negligible_(negligible),
      writer_(circuit),
      inequalities_(circuit.form_count()) {}

bool WorkingSet::update(std::span<const double> values, std::span<double> prices, Ends ends) {
  SubCircuit next = choose_live(values, prices, ends.given);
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

void WorkingSet::evaluate_dead_gates(std::span<double> values, std::span<double> outputs) const {
  values[kConstantWire] = 1;
  auto next_live = live_.gates.begin();
  for (const auto gate : Range<std::uint32_t>{1, indices(circuit_.gates.size()).last}) {
    const Range<Wire> wires = circuit_.wires(gate);
    const bool is_live = next_live != live_.gates.end() && *next_live == gate;
    if (is_live) ++next_live;
    if (wires.size() == 0 || (is_live && !writer_.is_inlined(Wire(wires.first)))) continue;
    double value = -kInfinity;
    for (const Form form : circuit_.forms(gate))
      value = std::max(value, circuit_.value_of(form, values));
    if (wires.size() == 1) {
      values[wires.first] = value;
    } else {
      keep_shares(value, values.subspan(wires.first, wires.size()));
    }
  }
  auto output = outputs.begin();
  for (const Form form : circuit_.outputs()) *output++ = circuit_.value_of(form, values);
}

SubCircuit WorkingSet::choose_live(std::span<const double> values, std::span<const double> prices,
                                   std::span<const double> live_outputs) {
  SubCircuit live;
  live.gates.reserve(circuit_.gates.size());
  live.forms.reserve(circuit_.form_count());
  std::vector<std::uint8_t> is_read(circuit_.wire_count());
  for (const auto gate : Range<std::uint32_t>{1, indices(circuit_.gates.size()).last}.reversed()) {
    const Gate kind = circuit_.gates[gate];
    const Form first = circuit_.first_form[gate];
    bool is_live = kind == Gate::kObjective;
    if (kind == Gate::kConstraint)
      is_live = !rests(first, -circuit_.value_of(first, values), prices[first]);
    for (const Wire wire : circuit_.wires(gate)) is_live |= is_read[wire] != 0;
    if (!is_live) continue;

    live.gates.push_back(gate);
    const std::size_t before = live.forms.size();
    if (kind == Gate::kMax) {
      add_live_forms(gate, values, prices, live.forms);
    } else if (kind == Gate::kObjective) {
      live.forms.push_back(circuit_.objective());
      for (const Form form : circuit_.outputs().reversed()) {
        if (live_outputs[form - first] > 0) live.forms.push_back(form);
      }
    } else {
      live.forms.push_back(first);
    }
    for (const Form form : std::span(live.forms).subspan(before)) {
      for (const Term term : circuit_.terms[form]) is_read[term.column] = 1;
    }
  }
  std::ranges::reverse(live.gates);
  std::ranges::reverse(live.forms);
  for (const Wire input : circuit_.inputs()) {
    if (is_read[input] != 0) live.inputs.push_back(input);
  }
  return live;
}

void WorkingSet::add_live_forms(std::size_t gate, std::span<const double> values,
                                std::span<const double> prices, std::vector<Form>& live) {
  const Range<Form> forms = circuit_.forms(gate);
  choices_.clear();
  for (const Form form : forms) choices_.push_back(circuit_.value_of(form, values));
  const auto largest = std::ranges::max_element(choices_) - choices_.begin();
  for (const Form form : forms.reversed()) {
    const std::uint32_t choice = form - forms.first;
    const double slack = values[circuit_.first_wire[gate]] - choices_[choice];
    if (!rests(form, slack, prices[form]) || choice == largest) live.push_back(form);
  }
}

bool WorkingSet::rests(Form form, double slack, double price) {
  Inequality& row = inequalities_[form];
  const bool is_broken = slack < -negligible_;
  const bool is_idle =
      price == 0 && !is_broken && (slack <= negligible_ || slack > 2 * (row.slack - slack));
  if (is_broken && row.idle >= row.patience)
    row.patience = std::min<int>(kPatienceGrowth * row.patience, kMostPatience);
  row.idle = is_idle ? std::min(row.idle + 1, kMostPatience) : 0;
  row.slack = static_cast<float>(slack);
  return row.idle >= row.patience;
}

}  // namespace efce::pdhg
