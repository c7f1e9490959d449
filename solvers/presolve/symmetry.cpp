#include "solvers/presolve/symmetry.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <iterator>
#include <numeric>

#include "base/stop_point.hpp"

namespace efce {
namespace {

constexpr std::size_t kLeastSample = 1024;
/// Games settle within ten rounds. A round is a forward and a backward pass.
constexpr int kMostRounds = 40;
/// No constant is off by more than this through rounding.
constexpr double kWorstRounding = 1e-13;

/// How many terms ahead of its use a wire's colour is fetched.
constexpr std::ptrdiff_t kLookAhead = 48;

/// Multiplies and folds, as wyhash does. Where the results are added up, their order does not
/// matter.
Colour hash_pair(Colour first, Colour second) {
  __extension__ using Wide = unsigned __int128;
  first ^= 0x2d358dccaa6c78a5;
  second ^= 0x8bb84b93962eacc9;
  // Each half is a product of its own, as g++ would keep a wide one in memory.
  return first * second ^ static_cast<Colour>(Wide{first} * second >> 64);
}

Colour with_coefficient(Colour colour, double coefficient) {
  return hash_pair(colour, std::bit_cast<Colour>(coefficient));
}

/// Gives each form a colour for its constant, which is the same for those that differ only by
/// rounding. `count` is how many share the leeway, if not all.
std::vector<Colour> colour_constants(const Circuit& circuit, double leeway,
                                     std::optional<std::size_t> count = {}) {
  std::vector<std::pair<double, Form>> constants;
  for (const Form form : indices<Form>(circuit.form_count())) {
    for (const Term term : circuit.terms[form]) {
      if (term.column == kConstantWire) constants.emplace_back(double{term.coefficient}, form);
    }
  }
  std::ranges::sort(constants);
  const double width =
      std::min(kWorstRounding, leeway / static_cast<double>(count.value_or(constants.size()) + 1));
  std::vector<Colour> colours(circuit.form_count());
  double least = -kInfinity;
  for (const auto& [constant, form] : constants) {
    if (constant > least + width) least = constant;
    // Another circuit's least may differ by rounding, but seldom rounds to another multiple.
    if (std::abs(constant) > width)
      colours[form] += with_coefficient(0, width > 0 ? std::round(least / width) : least);
  }
  return colours;
}

/// Many colours are counted by a sample, which takes far less time and memory. As they are hashes,
/// a sample by their bits is a fair one, and has all members of a class or none.
std::size_t estimate_classes(std::span<const Colour> colours) {
  const int bits = std::bit_width(colours.size() / kLeastSample / 2);
  std::vector<Colour> sample;
  std::ranges::copy_if(colours, std::back_inserter(sample),
                       [&](Colour colour) { return std::countl_zero(colour) >= bits; });
  return std::size_t{partition(sample).class_count} << bits;
}

/// Whether all members of each class still have one colour.
bool is_settled(const Partition& partition, std::span<const Colour> colours) {
  std::vector<Colour> seen;
  seen.reserve(partition.class_count);
  for (const auto i : indices(colours.size())) {
    if (partition.classes[i] == seen.size()) seen.push_back(colours[i]);
    if (colours[i] != seen[partition.classes[i]]) return false;
  }
  return true;
}

class Colouring {
 public:
  /// Takes the colours that the forms, and then the inputs and outputs, start with.
  Colouring(const Circuit& circuit, std::vector<Colour> forms, std::span<const Colour> inputs,
            std::span<const Colour> outputs)
      : circuit_(circuit), wires_(circuit.wire_count()), forms_(std::move(forms)) {
    for (const Wire wire : circuit.inputs())
      wires_[wire] = hash_pair(inputs[wire - circuit.inputs().first], 1);
    for (const Form form : circuit.outputs())
      forms_[form] += hash_pair(outputs[form - circuit.outputs().first], 2);
  }

  /// Colours each wire by its readers, and each form by its gate.
  void backward_pass() {
    for (const auto gate : indices(circuit_.gates.size()).reversed()) {
      stop_point();
      auto of_gate = static_cast<Colour>(circuit_.gates[gate]);
      for (const Wire wire : circuit_.wires(gate)) of_gate += hash_pair(wires_[wire], 0);
      for (const Form form : circuit_.forms(gate)) {
        const Colour colour = forms_[form] = hash_pair(forms_[form], of_gate);
        for (const Term& term : circuit_.terms[form]) {
          prefetch(term, -kLookAhead);
          wires_[term.column] += with_coefficient(colour, term.coefficient);
        }
      }
    }
  }

  /// Colours each form by what it reads, and each wire by its gate.
  void forward_pass() {
    for (const auto gate : indices(circuit_.gates.size())) {
      stop_point();
      Colour of_gate = 0;
      for (const Form form : circuit_.forms(gate)) {
        Colour read = 0;
        for (const Term& term : circuit_.terms[form]) {
          prefetch(term, kLookAhead);
          if (term.column != kConstantWire)
            read += with_coefficient(wires_[term.column], term.coefficient);
        }
        of_gate += forms_[form] = hash_pair(forms_[form], read);
      }
      for (const Wire wire : circuit_.wires(gate)) wires_[wire] = hash_pair(wires_[wire], of_gate);
    }
  }

  [[nodiscard]] std::span<const Colour> wires() const { return wires_; }
  [[nodiscard]] std::vector<Colour> forms() && {
    wires_ = std::vector<Colour>();
    return std::move(forms_);
  }

 private:
  void prefetch(const Term& term, std::ptrdiff_t ahead) const {
    const std::span<const Term> terms = circuit_.terms.items;
    const auto place = static_cast<std::size_t>(&term - terms.data() + ahead);
    if (place < terms.size()) __builtin_prefetch(&wires_[terms[place].column]);
  }

  const Circuit& circuit_;
  std::vector<Colour> wires_;
  std::vector<Colour> forms_;
};

/// `is_hopeless(wires)` may end the search early.
template <typename IsHopeless>
std::optional<Symmetry> refine_colours(Colouring colouring, const IsHopeless& is_hopeless) {
  // The first round seldom settles anything, so its classes are not worth making.
  colouring.backward_pass();
  colouring.forward_pass();
  if (is_hopeless(colouring.wires())) return {};
  colouring.backward_pass();
  for (int round = 1; round < kMostRounds && !is_hopeless(colouring.wires()); ++round) {
    colouring.forward_pass();
    if (is_hopeless(colouring.wires())) break;
    Partition wires = partition(colouring.wires());
    colouring.backward_pass();
    // After a forward pass, a wire's colour tells those of all its gate's forms and wires. So if
    // the backward pass splits no class of wires, no later pass can split anything.
    if (is_settled(wires, colouring.wires()))
      return Symmetry{std::move(wires), partition(std::move(colouring).forms())};
  }
  return {};
}

}  // namespace

Partition partition(std::span<const Colour> colours) {
  // An open hash table of classes, which starts small so that it stays in cache while they are few.
  std::vector<std::uint32_t> table(1024, kNoIndex);
  Partition result;
  std::vector<Colour>& seen = result.colours;
  const auto class_of = [&](Colour colour) -> std::uint32_t& {
    for (std::size_t place = colour;; ++place) {
      std::uint32_t& found = table[place & (table.size() - 1)];
      if (found == kNoIndex || seen[found] == colour) return found;
    }
  };
  result.classes.reserve(colours.size());
  seen.reserve(colours.size());
  for (const Colour colour : colours) {
    stop_point();
    std::uint32_t& found = class_of(colour);
    if (found == kNoIndex) {
      found = result.class_count++;
      seen.push_back(colour);
    }
    result.classes.push_back(found);
    if (2 * seen.size() <= table.size()) continue;
    table.assign(2 * table.size(), kNoIndex);
    for (const auto i : indices(seen.size())) class_of(seen[i]) = i;
  }
  return result;
}

std::optional<Symmetry> find_symmetry(const Circuit& circuit, double leeway) {
  std::vector<Colour> distinct(std::max(circuit.inputs().size(), circuit.outputs().size()));
  std::iota(distinct.begin(), distinct.end(), 0);
  return refine_colours({circuit, colour_constants(circuit, leeway), distinct, distinct},
                        [](std::span<const Colour> wires) {
                          return kLeastShrinkage * estimate_classes(wires) > wires.size();
                        });
}

std::optional<Symmetry> find_symmetry_among_pieces(const Circuit& circuit, double leeway,
                                                   std::span<const Colour> inputs,
                                                   std::span<const Colour> outputs) {
  // Rounding can add a constant to one of two circuits that are alike, but not a constraint.
  const std::size_t constraints = std::ranges::count(circuit.gates, Gate::kConstraint);
  return refine_colours({circuit, colour_constants(circuit, leeway, constraints), inputs, outputs},
                        [](std::span<const Colour> /*wires*/) { return false; });
}

}  // namespace efce
