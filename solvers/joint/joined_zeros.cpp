#include "solvers/joint/joined_zeros.hpp"

#include <algorithm>

#include "solvers/presolve/dominance.hpp"
#include "solvers/presolve/forced_zeros.hpp"

namespace efce {
namespace {

/// What the search needs of a piece.
struct SentPiece {
  std::uint32_t number = 0;
  Circuit circuit;
  Wiring wiring;

  void transfer(Archive& archive) {
    archive(number, circuit.gates, circuit.first_form, circuit.first_wire, circuit.terms.starts,
            circuit.terms.items, wiring.inputs, wiring.outputs);
  }
};

/// Makes one circuit of pieces that are added layer by layer. Each input becomes a sum of the
/// outputs to its junction. The circuit has no objective and no entries.
class Joiner {
 public:
  explicit Joiner(std::size_t junctions) : outputs_(junctions) {
    whole_.add_gate(Gate::kConstant, 1);
  }

  /// Returns the place of the piece's wires, but for its constant, in the whole circuit.
  Range<Wire> add(const SentPiece& piece) {
    const Circuit& circuit = piece.circuit;
    const Wire first(whole_.wire_count());
    const auto copy = [&](Form form) {
      for (const Term term : circuit.terms[form]) {
        const Wire wire = term.column;
        whole_.terms.items.emplace_back(wire == kConstantWire ? wire : Wire(first + wire - 1),
                                        term.coefficient);
      }
      whole_.terms.close();
    };
    for (const Junction junction : piece.wiring.inputs) {
      for (const Wire output : outputs_[junction]) whole_.terms.items.emplace_back(output, 1);
      whole_.terms.close();
      whole_.add_gate(Gate::kSum, 1);
    }
    for (std::size_t gate = 1; gate + 1 < circuit.gates.size(); ++gate) {
      for (const Form form : circuit.forms(gate)) copy(form);
      whole_.add_gate(circuit.gates[gate], circuit.wires(gate).size());
    }
    const Wire last(whole_.wire_count());
    auto junction = piece.wiring.outputs.begin();
    for (const Form form : circuit.outputs()) {
      copy(form);
      outputs_[*junction++].push_back(whole_.add_gate(Gate::kSum, 1));
    }
    return {first, last};
  }

  [[nodiscard]] const Circuit& whole() const { return whole_; }

 private:
  Circuit whole_;
  /// For each junction, the wires that are added to it.
  std::vector<std::vector<Wire>> outputs_;
};

/// The zeros of each piece by its number, from the pieces that each rank sent. The list is empty if
/// there are no zeros.
std::vector<ZeroWires> find_in_all(std::vector<Bytes> sent,
                                   const LayeredCircuit::Sharing& sharing) {
  std::vector<SentPiece> pieces(sharing.pieces);
  for (Bytes& bytes : sent) {
    for (SentPiece& piece : unpack<std::vector<SentPiece>>(std::move(bytes)))
      pieces[piece.number] = std::move(piece);
  }
  Joiner joiner(sharing.junctions);
  std::vector<Range<Wire>> places;
  places.reserve(pieces.size());
  for (SentPiece& piece : pieces) places.push_back(joiner.add(std::exchange(piece, {})));

  const ZeroWires whole = find_forced_zeros(joiner.whole());
  if (whole.empty()) return {};
  std::vector<ZeroWires> zeros;
  for (const auto [first, last] : places) {
    ZeroWires& own = zeros.emplace_back(1);
    own.insert(own.end(), whole.begin() + first, whole.begin() + last);
  }
  return zeros;
}

}  // namespace

void remove_forced_zeros(std::span<PresolvedPiece> pieces, std::span<const std::uint32_t> numbers,
                         const LayeredCircuit::Sharing& sharing) {
  Int128 size = 0;
  for (const PresolvedPiece& piece : pieces)
    size += piece.circuit.terms.items.size() + piece.circuit.wire_count();
  sharing.ranks->add_up({&size, 1});
  if (size > kMostJoined) return;

  std::vector<SentPiece> own;
  for (const auto i : indices(pieces.size()))
    own.push_back({numbers[i], pieces[i].circuit, pieces[i].wiring});
  const auto zeros = unpack<std::vector<ZeroWires>>(sharing.ranks->on_one_rank(
      pack(std::move(own)),
      [&](std::vector<Bytes> sent) { return pack(find_in_all(std::move(sent), sharing)); }));
  if (zeros.empty()) return;

  for (const auto i : indices(pieces.size())) {
    PresolvedPiece& piece = pieces[i];
    const ZeroWires& found = zeros[numbers[i]];
    if (std::ranges::count(found, 1) == 0) continue;
    piece.circuit = remove_zeros(std::move(piece.circuit), found, piece.shares);
    if (piece.layer == Layer::kBody)
      piece.circuit = remove_dominated(std::move(piece.circuit), piece.shares);
  }
}

}  // namespace efce
