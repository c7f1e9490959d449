// A circuit in *parts*, which several ranks may share. A part is a circuit with inputs and outputs.
// They meet at *junctions*: a junction's value is the sum of the outputs to it, and each input
// reads one junction. A part reads only what earlier layers write, so all parts of a layer can be
// worked on at once. A circuit that is whole is one part, with no junctions.
#pragma once

#include <cstring>
#include <functional>
#include <span>
#include <vector>

#include "solvers/circuit/circuit.hpp"
#include "solvers/parallel/ranks.hpp"

namespace efce {

using Junction = Index<struct JunctionTag>;

/// The trunk's splits and sums, then the subgames, then the trunk's triggers.
enum class Layer : std::uint8_t { kHead, kBody, kTail };

/// The junction of each of a circuit's inputs, and of each of its outputs.
struct Wiring {
  std::vector<Junction> inputs;
  std::vector<Junction> outputs;
};

/// For each of a rank's parts: a number for each of its wires, or for each of its forms.
using ByPart = std::vector<std::span<const double>>;

/// It refers to its circuits, wirings and ranks, which must outlive it. Every rank makes the calls
/// that go over all parts, and gets the same bits from them however the parts are shared.
class LayeredCircuit {
 public:
  struct Part {
    const Circuit* circuit = nullptr;
    const Wiring* wiring = nullptr;
    Layer layer = Layer::kBody;
    /// Its place among the parts of all ranks.
    std::uint32_t number = 0;
  };
  struct Sharing {
    /// Of all ranks.
    std::size_t parts = 1;
    std::size_t junctions = 0;
    Ranks* ranks = nullptr;
    /// Of this rank, for work on whole parts.
    int threads = 1;
  };

  LayeredCircuit(const Circuit& whole);
  /// `parts` are this rank's, and may be none. Threads take them in order.
  LayeredCircuit(std::vector<Part> parts, Sharing sharing)
      : parts_(std::move(parts)), sharing_(sharing) {}

  /// Null if it is in parts.
  [[nodiscard]] const Circuit* whole() const { return whole_; }
  [[nodiscard]] Range<std::uint32_t> parts() const { return indices(parts_.size()); }
  [[nodiscard]] const Circuit& circuit(std::size_t part) const { return *parts_[part].circuit; }
  [[nodiscard]] const Wiring& wiring(std::size_t part) const { return *parts_[part].wiring; }
  [[nodiscard]] std::size_t junction_count() const { return sharing_.junctions; }
  [[nodiscard]] Ranks& ranks() const { return *sharing_.ranks; }

  /// Calls `work(part)` for each of this rank's parts, on any of its threads.
  void for_each_part(const std::function<void(std::size_t)>& work) const;

  using Pass = std::function<void(std::size_t part, Ends ends)>;
  /// Calls `pass` for each part, layer by layer, with its inputs given. Returns, by junction, the
  /// sum of what is found for the outputs to it.
  [[nodiscard]] std::vector<double> forwards(const Pass& pass) const;
  /// The other way: a part is given a number for each output, and finds one for each input.
  [[nodiscard]] std::vector<double> backwards(const Pass& pass) const;

  /// From plain data for each of this rank's parts, that of all parts in the order of their
  /// numbers.
  template <typename T>
  [[nodiscard]] std::vector<T> of_all_parts(const std::vector<T>& own) const {
    static_assert(std::is_trivially_copyable_v<T>);
    constexpr std::size_t kWords = (sizeof(T) + sizeof(Int128) - 1) / sizeof(Int128);
    // Each place is 0 on all ranks but one.
    std::vector<Int128> words(kWords * sharing_.parts);
    for (const auto part : parts())
      std::memcpy(&words[kWords * parts_[part].number], &own[part], sizeof(T));
    ranks().add_up(words);
    std::vector<T> all(sharing_.parts);
    for (const auto part : indices(all.size()))
      std::memcpy(static_cast<void*>(&all[part]), &words[kWords * part], sizeof(T));
    return all;
  }

 private:
  using Side = std::vector<Junction> Wiring::*;
  [[nodiscard]] std::vector<double> sweep(std::initializer_list<Layer> order, Side given,
                                          Side found, const Pass& pass) const;

  const Circuit* whole_ = nullptr;
  std::vector<Part> parts_;
  Sharing sharing_;
};

/// As the functions of circuit.hpp, for all the parts together. The welfare and the bound are not
/// numbers if a junction's value is out of the range of `ExactSums`.
Score score_plan(const LayeredCircuit& circuit, const ByPart& shares);
double bound_objective(const LayeredCircuit& circuit, const ByPart& prices);

}  // namespace efce
