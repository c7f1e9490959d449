#include "solvers/joint/presolved_piece.hpp"

#include <algorithm>

#include "solvers/circuit/levels.hpp"
#include "solvers/presolve/dominance.hpp"

namespace efce {
namespace {

std::optional<Symmetry> symmetry_of(const JointPiece& piece, const JointFolding& folding) {
  auto symmetry = find_symmetry(piece, folding);
  if (!symmetry && folding.junctions != nullptr)
    throw InputError("the game has changed since the job began");
  return symmetry;
}

/// For each of the circuit's entries: its place in `PresolvedPiece::shares`. Classes are in the
/// order of their colours.
std::vector<Entry> places_of_shares(const Circuit& circuit,
                                    const std::optional<Symmetry>& symmetry) {
  std::vector<Entry> places;
  places.reserve(circuit.entries.size());
  if (!symmetry) {
    for (const Entry place : indices<Entry>(circuit.entries.size())) places.push_back(place);
    return places;
  }
  const Partition& wires = symmetry->wires;
  std::vector<std::uint32_t> classes;
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSplit) continue;
    for (const Wire wire : circuit.wires(gate)) {
      places.emplace_back(wires.classes[wire]);
      if (classes.empty() || places.back() > classes.back()) classes.push_back(places.back());
    }
  }
  std::ranges::sort(classes, {},
                    [&](std::uint32_t wire_class) { return wires.colours[wire_class]; });
  std::vector<Entry> by_class(wires.class_count);
  for (const Entry place : indices<Entry>(classes.size())) by_class[classes[place]] = place;
  for (Entry& place : places) place = by_class[place];
  return places;
}

/// The class of the junction of each class of these ends, which begin at `first` among `own`.
std::vector<Junction> fold_ends(std::span<const Junction> ends, const Partition& own,
                                std::size_t first, const Partition& junctions) {
  std::vector<Junction> folded;
  for (const auto i : indices(ends.size())) {
    if (own.classes[first + i] == own.classes[first] + folded.size())
      folded.emplace_back(junctions.classes[ends[i]]);
  }
  return folded;
}

/// Constraints, outputs and welfare count for every copy. A class of junctions has the value of
/// each member, which is the mean of what they are all given.
void count_copies(PresolvedPiece& piece, const Partition& junctions, double copies) {
  Circuit& circuit = piece.circuit;
  const auto multiply = [&](Form form, double factor) {
    for (auto i = circuit.terms.starts[form]; i < circuit.terms.starts[form + 1]; ++i)
      circuit.terms.items[i].coefficient *= factor;
  };
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] == Gate::kConstraint) multiply(circuit.first_form[gate], copies);
  }
  multiply(circuit.objective(), copies);
  std::vector<double> sizes(junctions.class_count);
  for (const auto junction_class : junctions.classes) ++sizes[junction_class];
  auto junction = piece.wiring.outputs.begin();
  for (const Form output : circuit.outputs()) multiply(output, copies / sizes[*junction++]);
}

}  // namespace

void PresolvedPiece::settle(std::span<const double> best) {
  for (const auto i : indices(best.size())) shares[circuit.entries[i]] = best[i];
  unfolding.apply(shares);
  *this = {.layer = layer, .shares = std::move(shares)};
}

PresolvedPiece presolve(JointPiece piece, const JointFolding& folding, std::size_t copies) {
  PresolvedPiece result{.layer = piece.layer, .wiring = piece.wiring};
  Circuit& circuit = piece.circuit;
  const std::optional<Symmetry> symmetry = symmetry_of(piece, folding);
  std::vector<Entry> places = places_of_shares(circuit, symmetry);
  result.shares.resize(places.empty() ? 0 : std::ranges::max(places) + 1);
  for (const auto i : indices(places.size()))
    result.shares[places[i]] = piece.table[circuit.entries[i]];
  circuit.entries = std::move(places);
  piece.table = {};

  if (symmetry) {
    Folded folded = fold(circuit, *symmetry, result.shares);
    result.unfolding.multiplicities = std::move(folded.unfolding.multiplicities);
    if (const Partition* junctions = folding.junctions) {
      result.wiring = {
          fold_ends(piece.wiring.inputs, symmetry->wires, circuit.inputs().first, *junctions),
          fold_ends(piece.wiring.outputs, symmetry->forms, circuit.outputs().first, *junctions)};
    }
    circuit = std::move(folded.circuit);
  }
  // Only a body knows that its inputs are not negative, and that its outputs are wanted higher.
  if (piece.layer == Layer::kBody) circuit = remove_dominated(std::move(circuit), result.shares);
  result.circuit = sorted_by_level(std::move(circuit));
  if (folding.junctions != nullptr)
    count_copies(result, *folding.junctions, static_cast<double>(copies));
  return result;
}

void take_shares(JointPiece& piece, const JointFolding& folding, std::span<const double> shares) {
  const std::vector<Entry> places = places_of_shares(piece.circuit, symmetry_of(piece, folding));
  if (!places.empty() && std::ranges::max(places) + 1 != shares.size())
    throw InputError("the game has changed since the job began");
  for (const auto i : indices(places.size()))
    piece.table[piece.circuit.entries[i]] = shares[places[i]];
  piece.circuit = {};
}

}  // namespace efce
