// A circuit laid out for vector lanes: gates of one level and shape run side by side.
#pragma once

#include <vector>

#include <boost/align/aligned_allocator.hpp>

#include "solvers/circuit/circuit.hpp"

namespace efce::regret {

/// An array starts on a cache line, so that no vector straddles two.
template <typename T>
using Array = std::vector<T, boost::alignment::aligned_allocator<T, 64>>;

/// What a gate does in one direction. Forwards a split spreads and a maximum collects. Backwards,
/// where gradients pass, it is the other way round.
enum class Op : std::uint8_t { kSum, kSpread, kCollect, kConstraint, kPrice };

/// Consecutive bundles of the same shape. A bundle is one gate in each lane.
struct Segment {
  Op op = Op::kSum;
  std::uint32_t choices = 1;
  std::uint32_t bundles = 0;
  /// Where the segment's first bundle begins: among the cells that it writes, in the state of its
  /// side, in the sweep's `lengths`, and in the sweep's `sources` and `coefficients`.
  std::uint32_t cell = 0;
  std::uint32_t state = 0;
  std::uint32_t shape = 0;
  std::size_t term = 0;
  /// The cost of the segments before this one in its level, for sharing a level among threads.
  std::size_t cost_before = 0;
};

/// The circuit in one direction. Every gate pulls from cells that earlier levels wrote, so the
/// gates of a level can run in any order and on any thread, with the same result.
template <typename T>
struct Sweep {
  JaggedArray<Segment> levels;
  std::vector<std::size_t> level_costs;
  /// How many terms each form of a segment has. Short lanes are padded with terms whose coefficient
  /// is 0.
  std::vector<std::uint32_t> lengths;
  Array<std::uint32_t> sources;
  Array<T> coefficients;
  /// How many values the sweep writes. Cell 0 holds the constant forwards, and the objective's
  /// multiplier backwards.
  std::size_t cells = 0;
  /// The objective forwards, and the constant's gradient backwards. Only checks need it.
  std::vector<Nonzero<std::uint32_t>> total;
  /// The size of the state of the side that spreads in this direction.
  std::size_t states = 0;
  /// Where each of that side's choices has its state: by wire forwards and by form backwards.
  /// `kNoIndex` for what is not a choice.
  std::vector<std::uint32_t> state_of;
};

template <typename T>
struct VectorCircuit {
  VectorCircuit(const Circuit& circuit, std::size_t lane_count);

  std::size_t lanes;
  Sweep<T> forward;
  Sweep<T> backward;
  std::uint32_t widest_gate = 1;
  /// The forward cells of the constraints, and the place of the first one's price in the
  /// deviators' state. Padding lanes among them are constraints that always read 0.
  Range<std::uint32_t> constraints;
  std::uint32_t first_price = 0;
};

}  // namespace efce::regret
