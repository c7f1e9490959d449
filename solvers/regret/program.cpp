#include "solvers/regret/program.hpp"

#include <algorithm>
#include <tuple>

namespace efce::regret {
namespace {

constexpr std::uint32_t kBlocksInRun = 32;

/// A circuit as one direction reads it. A *pin* is a form or a wire, always by its index in the
/// forward circuit: forwards a gate reads forms and writes wires, and backwards the reverse.
struct Direction {
  const Circuit& circuit;
  const Groups<Term>& terms;
  bool is_forward;

  [[nodiscard]] Range<std::uint32_t> inputs(std::uint32_t gate) const {
    return is_forward ? circuit.forms(gate) : circuit.wires(gate);
  }
  [[nodiscard]] Range<std::uint32_t> outputs(std::uint32_t gate) const {
    return is_forward ? circuit.wires(gate) : circuit.forms(gate);
  }
  [[nodiscard]] Op op(std::uint32_t gate) const {
    switch (circuit.gates[gate]) {
      case Gate::kSplit:
        return is_forward ? Op::kSpread : Op::kCollect;
      case Gate::kMax:
        return is_forward ? Op::kCollect : Op::kSpread;
      case Gate::kConstraint:
        return is_forward ? Op::kConstraint : Op::kPrice;
      default:
        return Op::kSum;
    }
  }
};

/// Decides which gates share a block.
class Schedule {
 public:
  struct Block {
    std::uint32_t level = 0;
    std::uint32_t choices = 1;
    std::uint32_t state = 0;
    std::span<const std::uint32_t> gates;
  };

  Schedule(const Circuit& circuit, const Groups<Term>& readers, std::size_t lanes)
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
      blocks.push_back({place.level, place.choices, static_cast<std::uint32_t>(states),
                        std::span(order_).subspan(first, count)});
      if (place.kind != Gate::kSum) states += place.choices * lanes;
    }
  }

  /// The pins of each gate go longest first, so that lanes need little padding.
  [[nodiscard]] std::uint32_t pin(bool is_form, std::uint32_t position) const {
    return is_form ? form_order_[position] : wire_order_[position];
  }

  std::vector<Block> blocks;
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

  static std::vector<std::uint32_t> longest_first(const Groups<Term>& terms,
                                                  const std::vector<std::uint32_t>& starts) {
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
  [[nodiscard]] std::vector<Place> sorted_places(const Groups<Term>& readers) const {
    std::vector<Place> places;
    places.reserve(circuit_.gates.size());
    std::vector<std::uint32_t> wire_levels(circuit_.wire_count());
    for (std::uint32_t gate = 1; gate + 1 < circuit_.gates.size(); ++gate) {
      const auto forms = circuit_.forms(gate);
      const auto wires = circuit_.wires(gate);
      Place place{0, circuit_.gates[gate], std::max(forms.size(), wires.size()), 0, gate};
      for (const Term term : circuit_.terms.slice(forms.first, forms.last)) {
        place.level = std::max(place.level, wire_levels[term.wire] + 1);
      }
      for (const Wire wire : wires) wire_levels[wire] = place.level;
      if (place.kind == Gate::kConstraint) place.level = kNoIndex;

      const auto describe = [&](const Groups<Term>& terms, bool is_form,
                                Range<std::uint32_t> pins) {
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

template <typename T>
class SweepWriter {
 public:
  SweepWriter(const Direction& direction, const Schedule& schedule, std::size_t lanes,
              Sweep<T>& sweep)
      : direction_(direction), schedule_(schedule), lanes_(lanes), sweep_(sweep) {
    const Circuit& circuit = direction.circuit;
    const bool is_forward = direction.is_forward;
    slot_of_.assign(is_forward ? circuit.wire_count() : circuit.form_count(), 0);
    sweep.state_of.assign(slot_of_.size(), kNoIndex);
    sweep.states = is_forward ? schedule.mediator_states : schedule.deviator_states;
    sweep.slots = lanes;
    sweep.sources.reserve(2 * direction.terms.items.size());
    sweep.weights.reserve(2 * direction.terms.items.size());
  }

  void write() {
    std::vector<Schedule::Block> blocks = schedule_.blocks;
    // Backwards the levels are reversed, but not the blocks within them.
    if (!direction_.is_forward) {
      std::ranges::stable_sort(blocks, std::greater{}, &Schedule::Block::level);
    }
    for (const auto i : indices(blocks.size())) {
      add_block(blocks[i]);
      if (i + 1 == blocks.size() || blocks[i + 1].level != blocks[i].level) {
        sweep_.levels.close();
        sweep_.level_costs.push_back(std::exchange(cost_, 0));
      }
    }
    const std::size_t last = direction_.is_forward ? direction_.terms.size() - 1 : 0;
    for (const Term term : direction_.terms[last]) {
      sweep_.total.push_back({slot_of_[term.wire], term.weight});
    }
  }

 private:
  void add_block(const Schedule::Block& block) {
    const Op op = direction_.op(block.gates.front());
    const std::size_t first_term = sweep_.sources.size();
    shape_.clear();
    for (const auto input : indices(direction_.inputs(block.gates.front()).size())) {
      add_form(block, input);
    }
    if (!extends_last_run(op, block)) {
      sweep_.levels.items.push_back({op, block.choices, 0, static_cast<std::uint32_t>(sweep_.slots),
                                     block.state, static_cast<std::uint32_t>(sweep_.lengths.size()),
                                     first_term, cost_});
      sweep_.lengths.insert(sweep_.lengths.end(), shape_.begin(), shape_.end());
    }
    ++sweep_.levels.items.back().blocks;
    cost_ += (sweep_.sources.size() - first_term) / lanes_ + block.choices;

    for (const auto lane : indices(block.gates.size())) {
      const auto outputs = direction_.outputs(block.gates[lane]);
      for (const auto output : indices(outputs.size())) {
        const std::uint32_t pin = schedule_.pin(!direction_.is_forward, outputs.first + output);
        slot_of_[pin] = sweep_.slots + output * lanes_ + lane;
        if (op == Op::kSpread || op == Op::kPrice) {
          sweep_.state_of[pin] = block.state + output * lanes_ + lane;
        }
      }
    }
    sweep_.slots += (op == Op::kSpread ? block.choices : 1) * lanes_;
  }

  void add_form(const Schedule::Block& block, std::uint32_t input) {
    const auto terms_of = [&](std::uint32_t gate) {
      const std::uint32_t position = direction_.inputs(gate).first + input;
      return direction_.terms[schedule_.pin(direction_.is_forward, position)];
    };
    std::size_t length = 0;
    for (const auto gate : block.gates) length = std::max(length, terms_of(gate).size());
    shape_.push_back(length);
    const std::size_t start = sweep_.sources.size();
    sweep_.sources.resize(start + length * lanes_);
    sweep_.weights.resize(start + length * lanes_);
    for (const auto lane : indices(block.gates.size())) {
      std::size_t at = start + lane;
      for (const Term term : terms_of(block.gates[lane])) {
        sweep_.sources[at] = slot_of_[term.wire];
        sweep_.weights[at] = static_cast<T>(term.weight);
        at += lanes_;
      }
    }
  }

  [[nodiscard]] bool extends_last_run(Op op, const Schedule::Block& block) const {
    if (cost_ == 0) return false;
    const Run& last = sweep_.levels.items.back();
    return last.op == op && last.choices == block.choices && last.blocks < kBlocksInRun &&
           std::equal(shape_.begin(), shape_.end(), sweep_.lengths.begin() + last.shape);
  }

  const Direction& direction_;
  const Schedule& schedule_;
  std::size_t lanes_;
  Sweep<T>& sweep_;
  std::vector<std::uint32_t> slot_of_;
  std::vector<std::uint32_t> shape_;
  std::size_t cost_ = 0;
};

}  // namespace

template <typename T>
Program<T>::Program(const Circuit& circuit, std::size_t lane_count) : lanes(lane_count) {
  const auto readers = Groups<Term>::collect(circuit.wire_count(), [&](const auto& put) {
    for (const Form form : indices(circuit.form_count())) {
      for (const Term term : circuit.terms[form]) put(term.wire, {form, term.weight});
    }
  });
  const Schedule schedule(circuit, readers, lanes);
  SweepWriter<T>({circuit, circuit.terms, true}, schedule, lanes, forward).write();
  SweepWriter<T>({circuit, readers, false}, schedule, lanes, backward).write();

  std::size_t constraint_slots = 0;
  for (const Schedule::Block& block : schedule.blocks) {
    widest_gate = std::max(widest_gate, block.choices);
    if (block.level == kNoIndex) constraint_slots += lanes;
  }
  constraints = {static_cast<std::uint32_t>(forward.slots - constraint_slots),
                 static_cast<std::uint32_t>(forward.slots)};
  first_price = backward.states - constraint_slots;
}

template struct Program<float>;
template struct Program<double>;

}  // namespace efce::regret
