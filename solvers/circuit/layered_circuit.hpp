// A circuit in *pieces*, which several ranks may share. A piece is a circuit with inputs and
// outputs. They meet at *junctions*: a junction's value is the sum of the outputs to it, and each
// input reads one junction. A piece reads only what earlier layers write, so all pieces of a layer
// can be worked on at once. A circuit that is whole is one piece, with no junctions.
#pragma once

#include <cstring>
#include <functional>
#include <span>
#include <vector>

#include "solvers/circuit/circuit.hpp"
#include "solvers/parallel/ranks.hpp"

namespace efce {

using Junction = Index<struct JunctionTag>;

/// The opening has the trunk's splits and sums, the bodies the subgames, and the closing the
/// trunk's triggers.
enum class Layer : std::uint8_t { kOpening, kBody, kClosing };

/// The junction of each of a circuit's inputs, and of each of its outputs.
struct Wiring {
  std::vector<Junction> inputs;
  std::vector<Junction> outputs;
};

/// For each of a rank's pieces: a number for each of its wires, or for each of its forms.
using ByPiece = std::vector<std::span<const double>>;

/// A layered circuit refers to its circuits, wirings and ranks, which must outlive it. Every rank
/// makes the calls that go over all pieces, and gets the same bits from them however the pieces are
/// shared.
class LayeredCircuit {
 public:
  struct Piece {
    const Circuit* circuit = nullptr;
    const Wiring* wiring = nullptr;
    Layer layer = Layer::kBody;
    /// The piece's place among the pieces of all ranks.
    std::uint32_t number = 0;
  };
  struct Sharing {
    /// How many pieces all ranks have together.
    std::size_t pieces = 1;
    std::size_t junctions = 0;
    Ranks* ranks = nullptr;
    /// The threads of this rank, for work on whole pieces.
    int threads = 1;
  };

  LayeredCircuit(const Circuit& whole);
  /// `pieces` are this rank's, and may be none. Threads take them in order.
  LayeredCircuit(std::vector<Piece> pieces, Sharing sharing)
      : pieces_(std::move(pieces)), sharing_(sharing) {}

  /// The whole circuit, or null if it is in pieces.
  [[nodiscard]] const Circuit* whole() const { return whole_; }
  [[nodiscard]] Range<std::uint32_t> pieces() const { return indices(pieces_.size()); }
  [[nodiscard]] const Circuit& circuit(std::size_t piece) const { return *pieces_[piece].circuit; }
  [[nodiscard]] const Wiring& wiring(std::size_t piece) const { return *pieces_[piece].wiring; }
  [[nodiscard]] std::size_t junction_count() const { return sharing_.junctions; }
  [[nodiscard]] Ranks& ranks() const { return *sharing_.ranks; }

  /// Calls `work(piece)` for each of this rank's pieces, on any of its threads.
  void for_each_piece(const std::function<void(std::size_t)>& work) const;

  /// How many threads this rank has for work on whole pieces.
  [[nodiscard]] int threads() const { return sharing_.threads; }

  /// A pass over one piece, which may use so many threads. Each piece of a layer gets its share of
  /// them by its size, and at least one.
  using Pass = std::function<void(std::size_t piece, Ends ends, int threads)>;
  /// Calls `pass` for each piece, layer by layer, with its inputs given. Returns, by junction, the
  /// sum of what is found for the outputs to it.
  [[nodiscard]] std::vector<double> forwards(int threads, const Pass& pass) const;
  /// Does what `forwards` does, in reverse: a piece is given a number for each output, and finds
  /// one for each input.
  [[nodiscard]] std::vector<double> backwards(int threads, const Pass& pass) const;

  /// Takes plain data for each of this rank's pieces, and returns that of all pieces in the order
  /// of their numbers.
  template <typename T>
  [[nodiscard]] std::vector<T> of_all_pieces(const std::vector<T>& own) const {
    static_assert(std::is_trivially_copyable_v<T>);
    constexpr std::size_t kWords = (sizeof(T) + sizeof(Int128) - 1) / sizeof(Int128);
    // Each place is 0 on all ranks but one.
    std::vector<Int128> words(kWords * sharing_.pieces);
    for (const auto piece : pieces())
      std::memcpy(&words[kWords * pieces_[piece].number], &own[piece], sizeof(T));
    ranks().add_up(words);
    std::vector<T> all(sharing_.pieces);
    for (const auto piece : indices(all.size()))
      std::memcpy(static_cast<void*>(&all[piece]), &words[kWords * piece], sizeof(T));
    return all;
  }

 private:
  using Side = std::vector<Junction> Wiring::*;
  [[nodiscard]] std::vector<double> sweep(std::initializer_list<Layer> order, Side given,
                                          Side found, int threads, const Pass& pass) const;
  void share_layer(Layer layer, int threads,
                   const std::function<void(std::size_t piece, int threads)>& work) const;

  const Circuit* whole_ = nullptr;
  std::vector<Piece> pieces_;
  Sharing sharing_;
};

/// These two functions do for all the pieces together what their namesakes in circuit.hpp do for
/// one circuit. The welfare and the bound are NaN if a junction's value is out of the range of
/// `ExactSums`.
Score score_plan(const LayeredCircuit& circuit, const ByPiece& shares,
                 std::span<std::vector<double>> broken = {});
double bound_objective(const LayeredCircuit& circuit, const ByPiece& prices);

}  // namespace efce
