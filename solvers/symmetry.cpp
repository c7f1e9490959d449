#include "solvers/symmetry.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace efce {
namespace {

/// A hash of all that is known to tell a wire or a form from the others.
using Colour = std::uint64_t;

/// Folding is worth its time if it makes a circuit this many times smaller.
constexpr double kLeastGain = 1.5;
/// Games settle within ten rounds. Each carries news through the whole circuit and back.
constexpr int kMostRounds = 40;
/// No constant is off by more than this through rounding.
constexpr double kWorstRounding = 1e-13;

/// How many terms ahead of its use a wire's colour is fetched.
constexpr std::ptrdiff_t kLookAhead = 48;

/// Multiplies and folds, as wyhash does. Where the results are added up, their order does not
/// matter.
Colour blend(Colour first, Colour second) {
  __extension__ using Wide = unsigned __int128;
  const Wide product = Wide{first ^ 0x2d358dccaa6c78a5} * (second ^ 0x8bb84b93962eacc9);
  return static_cast<Colour>(product) ^ static_cast<Colour>(product >> 64);
}

Colour weighted(Colour colour, double weight) {
  return blend(colour, std::bit_cast<Colour>(weight));
}

/// By form: a colour for its constant, which is the same for those that differ only by rounding.
std::vector<Colour> colour_constants(const Circuit& circuit, double leeway) {
  std::vector<std::pair<double, Form>> constants;
  for (const Form form : indices(circuit.form_count())) {
    for (const Term term : circuit.terms[form]) {
      if (term.wire == 0) constants.emplace_back(double{term.weight}, form);
    }
  }
  std::ranges::sort(constants);
  const double width = std::min(kWorstRounding, leeway / static_cast<double>(constants.size() + 1));
  std::vector<Colour> colours(circuit.form_count());
  double least = -kInfinity;
  for (const auto& [constant, form] : constants) {
    if (constant > least + width) least = constant;
    if (std::abs(constant) > width) colours[form] += weighted(0, least);
  }
  return colours;
}

/// Gives each thing the first that has its colour. Returns false, part way, if there are more than
/// `most` colours.
bool find_firsts(std::span<const Colour> colours, std::size_t most,
                 std::vector<std::uint32_t>& firsts) {
  // An open hash table, which starts small so that it stays in cache while colours are few.
  std::vector<std::uint32_t> table(1024, kNoIndex);
  const auto place_of = [&](Colour colour) -> std::uint32_t& {
    for (std::size_t place = colour;; ++place) {
      std::uint32_t& first = table[place & (table.size() - 1)];
      if (first == kNoIndex || colours[first] == colour) return first;
    }
  };
  firsts.resize(colours.size());
  std::size_t count = 0;
  for (const auto i : indices(colours.size())) {
    std::uint32_t& first = place_of(colours[i]);
    firsts[i] = first = std::min(first, i);
    if (first != i) continue;
    if (++count > most) return false;
    if (2 * count <= table.size()) continue;
    table.assign(4 * table.size(), kNoIndex);
    for (const auto seen : indices(i + 1)) {
      if (firsts[seen] == seen) place_of(colours[seen]) = seen;
    }
  }
  return true;
}

bool still_alike(std::span<const Colour> colours, std::span<const std::uint32_t> firsts) {
  for (const auto i : indices(colours.size())) {
    if (colours[i] != colours[firsts[i]]) return false;
  }
  return true;
}

class Colouring {
 public:
  Colouring(const Circuit& circuit, double leeway)
      : circuit_(circuit),
        wires_(circuit.wire_count()),
        forms_(colour_constants(circuit, leeway)) {}

  /// Colours each wire by its readers, and each form by its gate.
  void pass_back() {
    for (const auto gate : indices(circuit_.gates.size()).reversed()) {
      auto own = static_cast<Colour>(circuit_.gates[gate]);
      for (const Wire wire : circuit_.wires(gate)) own += blend(wires_[wire], 0);
      for (const Form form : circuit_.forms(gate)) {
        const Colour colour = forms_[form] = blend(forms_[form], own);
        for (const Term& term : circuit_.terms[form]) {
          prefetch(term, -kLookAhead);
          wires_[term.wire] += weighted(colour, term.weight);
        }
      }
    }
  }

  /// Colours each form by what it reads, and each wire by its gate.
  void pass_on() {
    for (const auto gate : indices(circuit_.gates.size())) {
      Colour own = 0;
      for (const Form form : circuit_.forms(gate)) {
        Colour read = 0;
        for (const Term& term : circuit_.terms[form]) {
          prefetch(term, kLookAhead);
          if (term.wire != 0) read += weighted(wires_[term.wire], term.weight);
        }
        own += forms_[form] = blend(forms_[form], read);
      }
      for (const Wire wire : circuit_.wires(gate)) wires_[wire] = blend(wires_[wire], own);
    }
  }

  [[nodiscard]] std::span<const Colour> wires() const { return wires_; }
  [[nodiscard]] std::span<const Colour> forms() const { return forms_; }

 private:
  void prefetch(const Term& term, std::ptrdiff_t ahead) const {
    const std::span<const Term> terms = circuit_.terms.items;
    const auto place = static_cast<std::size_t>(&term - terms.data() + ahead);
    if (place < terms.size()) __builtin_prefetch(&wires_[terms[place].wire]);
  }

  const Circuit& circuit_;
  std::vector<Colour> wires_;
  std::vector<Colour> forms_;
};

}  // namespace

std::optional<Symmetry> find_symmetry(const Circuit& circuit, double leeway) {
  Colouring colouring(circuit, leeway);
  Symmetry symmetry;
  colouring.pass_back();
  for (int round = 0; round < kMostRounds; ++round) {
    colouring.pass_on();
    colouring.pass_back();
    // A form's colour depends only on those of wires, so it settles when they do.
    if (round > 0 && still_alike(colouring.wires(), symmetry.first_wires)) {
      find_firsts(colouring.forms(), circuit.form_count(), symmetry.first_forms);
      return symmetry;
    }
    if (!find_firsts(colouring.wires(), circuit.wire_count() / kLeastGain, symmetry.first_wires))
      break;
  }
  return {};
}

}  // namespace efce
