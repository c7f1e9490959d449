#include "solvers/regret/vector_circuit.hpp"

#include <algorithm>
#include <tuple>

namespace efce::regret {
namespace {

constexpr std::uint32_t kBundlesInSegment = 32;

template <typename Pin>
Range<std::uint32_t> pins_of(Range<Pin> range) {
  return {range.first, range.last};
}

/// A circuit as one direction reads it. A *pin* is a form or a wire, always by its index in the
/// forward circuit: forwards a gate reads forms and writes wires, and backwards the reverse.
template <typename Column>
struct Direction {
  static constexpr bool kIsForward = std::is_same_v<Column, Wire>;

  const Circuit& circuit;
  /// The circuit's terms forwards, and their transpose backwards.
  const SparseMatrix<Column>& terms;

  [[nodiscard]] Range<std::uint32_t> inputs(std::uint32_t gate) const {
    return kIsForward ? pins_of(circuit.forms(gate)) : pins_of(circuit.wires(gate));
  }
  [[nodiscard]] Range<std::uint32_t> outputs(std::uint32_t gate) const {
    return kIsForward ? pins_of(circuit.wires(gate)) : pins_of(circuit.forms(gate));
  }
  [[nodiscard]] Op op(std::uint32_t gate) const {
    switch (circuit.gates[gate]) {
      case Gate::kSplit:
        return kIsForward ? Op::kSpread : Op::kCollect;
      case Gate::kMax:
        return kIsForward ? Op::kCollect : Op::kSpread;
      case Gate::kConstraint:
        return kIsForward ? Op::kConstraint : Op::kPrice;
      default:
        return Op::kSum;
    }
  }
};

/// Decides which gates share a bundle.
class Schedule {
 public:
  struct Bundle {
    std::uint32_t level = 0;
    std::uint32_t choices = 1;
    std::uint32_t state = 0;
    std::span<const std::uint32_t> gates;
  };

  Schedule(const Circuit& circuit, const SparseMatrix<Form>& readers, std::size_t lanes)
      : circuit_(circuit),
        form_order_(longest_first(circuit.terms, circuit.first_form)),
        wire_order_(longest_first(readers, circuit.first_wire)) {
    const std::vector<Place> places = sorted_places(readers);
    for (const Place& place : places) order_.push_back(place.gate);
    for (std::size_t first = 0, count = 0; first < places.size(); first += count) {
      const Place& place = places[first];
      for (count = 1; count < lanes && first + count < places.size(); ++count) {
        if (places[first + count].group() != place.group()) break;
      }
      std::size_t& states = place.kind == Gate::kSplit ? mediator_states : deviator_states;
      bundles.push_back({place.level, place.choices, static_cast<std::uint32_t>(states),
                         std::span(order_).subspan(first, count)});
      if (place.kind != Gate::kSum) states += place.choices * lanes;
    }
  }

  /// The pins of each gate go longest first, so that lanes need little padding.
  [[nodiscard]] std::uint32_t pin(bool is_form, std::uint32_t position) const {
    return is_form ? form_order_[position] : wire_order_[position];
  }

  std::vector<Bundle> bundles;
  std::size_t mediator_states = 0;
  std::size_t deviator_states = 0;

 private:
  struct Place {
    std::uint32_t level;
    Gate kind;
    std::uint32_t choices;
    std::uint64_t shape;
    std::uint32_t gate;

    [[nodiscard]] std::tuple<std::uint32_t, Gate, std::uint32_t> group() const {
      return {level, kind, choices};
    }
    auto operator<=>(const Place&) const = default;
  };

  template <typename Column, typename Pin>
  static std::vector<std::uint32_t> longest_first(const SparseMatrix<Column>& terms,
                                                  const std::vector<Pin>& starts) {
    std::vector<std::uint32_t> order(terms.size());
    std::iota(order.begin(), order.end(), 0);
    for (const auto gate : indices(starts.size() - 1)) {
      std::sort(order.begin() + starts[gate], order.begin() + starts[gate + 1],
                [&](auto a, auto b) {
                  return std::pair(terms[b].size(), a) < std::pair(terms[a].size(), b);
                });
    }
    return order;
  }

  /// All gates but the first and the last. Constraints make up the last level.
  [[nodiscard]] std::vector<Place> sorted_places(const SparseMatrix<Form>& readers) const {
    std::vector<Place> places;
    places.reserve(circuit_.gates.size());
    std::vector<std::uint32_t> wire_levels(circuit_.wire_count());
    for (std::uint32_t gate = 1; gate + 1 < circuit_.gates.size(); ++gate) {
      const auto forms = circuit_.forms(gate);
      const auto wires = circuit_.wires(gate);
      Place place{.kind = circuit_.gates[gate],
                  .choices = std::max(forms.size(), wires.size()),
                  .gate = gate};
      for (const Term term : circuit_.terms.slice(forms.first, forms.last)) {
        place.level = std::max(place.level, wire_levels[term.column] + 1);
      }
      for (const Wire wire : wires) wire_levels[wire] = place.level;
      if (place.kind == Gate::kConstraint) place.level = kNoIndex;

      const auto describe = [&](const auto& terms, bool is_form, auto pins) {
        for (const auto position :
             Range<std::uint32_t>{pins.first, std::min(pins.last, pins.first + 7)}) {
          place.shape =
              place.shape << 8U | std::min<std::size_t>(terms[pin(is_form, position)].size(), 255);
        }
      };
      describe(circuit_.terms, true, forms);
      describe(readers, false, wires);
      places.push_back(place);
    }
    std::sort(places.begin(), places.end());
    return places;
  }

  const Circuit& circuit_;
  std::vector<std::uint32_t> form_order_;
  std::vector<std::uint32_t> wire_order_;
  std::vector<std::uint32_t> order_;
};

template <typename T, typename Column>
class SweepWriter {
 public:
  SweepWriter(const Direction<Column>& direction, const Schedule& schedule, std::size_t lanes,
              Sweep<T>& sweep)
      : direction_(direction), schedule_(schedule), lanes_(lanes), sweep_(sweep) {
    const Circuit& circuit = direction.circuit;
    cell_of_.assign(kIsForward ? circuit.wire_count() : circuit.form_count(), 0);
    sweep.state_of.assign(cell_of_.size(), kNoIndex);
    sweep.states = kIsForward ? schedule.mediator_states : schedule.deviator_states;
    sweep.cells = lanes;
    sweep.sources.reserve(2 * direction.terms.items.size());
    sweep.coefficients.reserve(2 * direction.terms.items.size());
  }

  void write() {
    std::vector<Schedule::Bundle> bundles = schedule_.bundles;
    // Backwards the levels are reversed, but not the bundles within them.
    if (!kIsForward) {
      std::ranges::stable_sort(bundles, std::greater{}, &Schedule::Bundle::level);
    }
    for (const auto i : indices(bundles.size())) {
      add_bundle(bundles[i]);
      if (i + 1 == bundles.size() || bundles[i + 1].level != bundles[i].level) {
        sweep_.levels.close();
        sweep_.level_costs.push_back(std::exchange(cost_, 0));
      }
    }
    const std::size_t last = kIsForward ? direction_.terms.size() - 1 : 0;
    for (const auto term : direction_.terms[last]) {
      sweep_.total.emplace_back(cell_of_[term.column], double{term.coefficient});
    }
  }

 private:
  static constexpr bool kIsForward = Direction<Column>::kIsForward;

  void add_bundle(const Schedule::Bundle& bundle) {
    const Op op = direction_.op(bundle.gates.front());
    const std::size_t first_term = sweep_.sources.size();
    shape_.clear();
    for (const auto input : indices(direction_.inputs(bundle.gates.front()).size())) {
      add_form(bundle, input);
    }
    if (!extends_last_segment(op, bundle)) {
      sweep_.levels.items.push_back({.op = op,
                                     .choices = bundle.choices,
                                     .cell = static_cast<std::uint32_t>(sweep_.cells),
                                     .state = bundle.state,
                                     .shape = static_cast<std::uint32_t>(sweep_.lengths.size()),
                                     .term = first_term,
                                     .cost_before = cost_});
      sweep_.lengths.insert(sweep_.lengths.end(), shape_.begin(), shape_.end());
    }
    ++sweep_.levels.items.back().bundles;
    cost_ += (sweep_.sources.size() - first_term) / lanes_ + bundle.choices;

    for (const auto lane : indices(bundle.gates.size())) {
      const auto outputs = direction_.outputs(bundle.gates[lane]);
      for (const auto output : indices(outputs.size())) {
        const std::uint32_t pin = schedule_.pin(!kIsForward, outputs.first + output);
        cell_of_[pin] = sweep_.cells + output * lanes_ + lane;
        if (op == Op::kSpread || op == Op::kPrice) {
          sweep_.state_of[pin] = bundle.state + output * lanes_ + lane;
        }
      }
    }
    sweep_.cells += (op == Op::kSpread ? bundle.choices : 1) * lanes_;
  }

  void add_form(const Schedule::Bundle& bundle, std::uint32_t input) {
    const auto terms_of = [&](std::uint32_t gate) {
      const std::uint32_t position = direction_.inputs(gate).first + input;
      return direction_.terms[schedule_.pin(kIsForward, position)];
    };
    std::size_t length = 0;
    for (const auto gate : bundle.gates) length = std::max(length, terms_of(gate).size());
    shape_.push_back(length);
    const std::size_t start = sweep_.sources.size();
    sweep_.sources.resize(start + length * lanes_);
    sweep_.coefficients.resize(start + length * lanes_);
    for (const auto lane : indices(bundle.gates.size())) {
      std::size_t at = start + lane;
      for (const auto term : terms_of(bundle.gates[lane])) {
        sweep_.sources[at] = cell_of_[term.column];
        sweep_.coefficients[at] = static_cast<T>(term.coefficient);
        at += lanes_;
      }
    }
  }

  [[nodiscard]] bool extends_last_segment(Op op, const Schedule::Bundle& bundle) const {
    if (cost_ == 0) return false;
    const Segment& last = sweep_.levels.items.back();
    return last.op == op && last.choices == bundle.choices && last.bundles < kBundlesInSegment &&
           std::equal(shape_.begin(), shape_.end(), sweep_.lengths.begin() + last.shape);
  }

  const Direction<Column>& direction_;
  const Schedule& schedule_;
  std::size_t lanes_;
  Sweep<T>& sweep_;
  std::vector<std::uint32_t> cell_of_;
  std::vector<std::uint32_t> shape_;
  std::size_t cost_ = 0;
};

}  // namespace

template <typename T>
VectorCircuit<T>::VectorCircuit(const Circuit& circuit, std::size_t lane_count)
    : lanes(lane_count) {
  const SparseMatrix<Form> readers = transpose<Form>(circuit.terms, circuit.wire_count());
  const Schedule schedule(circuit, readers, lanes);
  SweepWriter<T, Wire>({circuit, circuit.terms}, schedule, lanes, forward).write();
  SweepWriter<T, Form>({circuit, readers}, schedule, lanes, backward).write();

  std::size_t constraint_cells = 0;
  for (const Schedule::Bundle& bundle : schedule.bundles) {
    widest_gate = std::max(widest_gate, bundle.choices);
    if (bundle.level == kNoIndex) constraint_cells += lanes;
  }
  constraints = {static_cast<std::uint32_t>(forward.cells - constraint_cells),
                 static_cast<std::uint32_t>(forward.cells)};
  first_price = backward.states - constraint_cells;
}

template struct VectorCircuit<float>;
template struct VectorCircuit<double>;

}  // namespace efce::regret
