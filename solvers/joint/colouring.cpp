#include "solvers/joint/colouring.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "solvers/presolve/presolve.hpp"

namespace efce {
namespace {

/// Values of the survey that differ by less than this fraction may differ by rounding alone.
constexpr double kRounding = 1e-9;

std::vector<Colour> colours_of(std::span<const Junction> ends, const Partition& junctions) {
  std::vector<Colour> colours;
  colours.reserve(ends.size());
  for (const Junction junction : ends) colours.push_back(junctions.classes[junction]);
  return colours;
}

/// Numbers the values so that two have one number unless a gap of more than rounding lies between.
std::vector<Colour> colour_values(std::span<const double> values) {
  std::vector<std::uint32_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint32_t i) { return values[i]; });
  std::vector<Colour> colours(values.size());
  if (values.empty()) return colours;
  const double gap =
      kRounding * std::max(std::abs(values[order.front()]), std::abs(values[order.back()]));
  for (std::size_t i = 1; i < order.size(); ++i) {
    const bool differs = values[order[i]] - values[order[i - 1]] > gap;
    colours[order[i]] = colours[order[i - 1]] + (differs ? 1 : 0);
  }
  return colours;
}

}  // namespace

std::optional<Symmetry> find_symmetry(const JointPiece& piece, const JointFolding& folding) {
  // The bodies share half of the leeway, and the opening and the closing the rest.
  const std::size_t shares = piece.layer == Layer::kBody ? 2 * folding.subgame_count : 4;
  const double leeway = folding_leeway(folding.criteria) / static_cast<double>(shares);
  if (folding.junctions == nullptr) return find_symmetry(piece.circuit, leeway);
  return find_symmetry_among_pieces(piece.circuit, leeway,
                                    colours_of(piece.wiring.inputs, *folding.junctions),
                                    colours_of(piece.wiring.outputs, *folding.junctions));
}

PieceColours colour_piece(const JointPiece& piece, const JointFolding& folding) {
  const std::optional<Symmetry> symmetry = find_symmetry(piece, folding);
  if (!symmetry) return {};
  const auto& [wires, forms] = *symmetry;
  PieceColours result{.is_settled = true, .classes = wires.class_count};
  // The constant's colour is left out, as it tells a constant of 0 from one of a rounding error.
  for (const auto wire : std::span(wires.classes).subspan(1))
    result.signature += wires.colours[wire];
  for (const auto form : forms.classes) result.signature += forms.colours[form];

  const auto add_ends = [&](std::span<const Junction> ends, const Partition& own,
                            std::size_t first) {
    for (const auto i : indices(ends.size()))
      result.ends.push_back(
          {ends[i], extend_key(result.signature, own.colours[own.classes[first + i]])});
  };
  add_ends(piece.wiring.inputs, wires, piece.circuit.inputs().first);
  add_ends(piece.wiring.outputs, forms, piece.circuit.outputs().first);
  return result;
}

JunctionColouring::JunctionColouring(const JointProblem& problem, const JointFolding& folding)
    : problem_(problem), folding_(folding), sums_(problem.junction_count()) {
  classes_ = partition(sums_);
  seed();
  if (!has_hope()) return;
  trunk_.push_back(JointPiece::opening(problem));
  trunk_.push_back(JointPiece::closing(problem));
  settle_trunk();
}

/// Junctions that are alike have one value, and an entry's sequences have. Telling them apart by
/// that at once spares rounds, each of which builds every subgame.
void JunctionColouring::seed() {
  const std::vector<Colour> colours = colour_values(problem_.survey.values);
  std::ranges::transform(colours, sums_.begin(),
                         [](Colour colour) { return extend_key(0, colour); });
  const TrunkSlots& slots = problem_.trunk.slots;
  problem_.trunk.subgame.for_each_entry([&](Situation situation, Entry entry) {
    Colour colour = sums_[slots.of(0, situation[0])];
    for (const Player player : Range<Player>{1, slots.players().last})
      colour = extend_key(colour, sums_[slots.of(player, situation[player])]);
    sums_[problem_.junction_of(entry)] = colour;
  });
  split();
}

/// The hope is judged by the trunk's sequences, as many of the other junctions are alike only in
/// that nothing uses them.
bool JunctionColouring::has_hope() const {
  const auto sequences = std::span(classes_.classes).first(problem_.trunk.slots.sequence_slots());
  const std::set<std::uint32_t> classes(sequences.begin(), sequences.end());
  const bool has_no_moves = sequences.size() == problem_.trunk.slots.players().size();
  return is_settled_ && (has_no_moves ? folding_.subgame_count > 1
                                      : kLeastShrinkage * classes.size() <= sequences.size() + 1);
}

void JunctionColouring::add(const PieceColours& piece) {
  is_settled_ = is_settled_ && piece.is_settled;
  for (const auto [junction, colour] : piece.ends) sums_[junction] += colour;
}

bool JunctionColouring::end_round() {
  if (!split()) return true;
  settle_trunk();
  return false;
}

bool JunctionColouring::split() {
  for (const auto junction : indices(sums_.size()))
    sums_[junction] = extend_key(sums_[junction], classes_.classes[junction]);
  const std::uint32_t before = classes_.class_count;
  classes_ = partition(sums_);
  std::ranges::fill(sums_, 0);
  return classes_.class_count > before;
}

void JunctionColouring::settle_trunk() {
  JointFolding folding = folding_;
  folding.junctions = &classes_;
  do {
    for (const JointPiece& piece : trunk_) add(colour_piece(piece, folding));
  } while (split() && has_hope());
}

}  // namespace efce
