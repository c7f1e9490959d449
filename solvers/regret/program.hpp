// A circuit laid out for vector lanes: gates of one level and shape run side by side.
#pragma once

#include <cstdlib>
#include <new>
#include <vector>

#include "solvers/circuit.hpp"

namespace efce::regret {

/// Starts each array on a cache line, so that no vector straddles two.
template <typename T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  LineAllocator() = default;
  template <typename U>
  explicit LineAllocator(const LineAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), kLine));
  }
  void deallocate(T* items, std::size_t /*count*/) { ::operator delete(items, kLine); }
  bool operator==(const LineAllocator&) const = default;
};

template <typename T>
using Array = std::vector<T, LineAllocator<T>>;

/// What a gate does in one direction. Forwards a split spreads and a maximum collects. Backwards,
/// where gradients flow, it is the other way round.
enum class Op : std::uint8_t { kSum, kSpread, kCollect, kConstraint, kPrice };

/// Consecutive blocks of the same shape. A block is one gate in each lane.
struct Run {
  Op op = Op::kSum;
  std::uint32_t choices = 1;
  std::uint32_t blocks = 0;
  /// Where its first block begins: among the slots that it writes, in the state of its side, in
  /// the sweep's `lengths`, and in the sweep's `sources` and `weights`.
  std::uint32_t slot = 0;
  std::uint32_t state = 0;
  std::uint32_t shape = 0;
  std::size_t term = 0;
  /// Of the runs before it in its level, for sharing a level among threads.
  std::size_t cost_before = 0;
};

/// One direction. Every gate pulls from slots that earlier levels wrote, so the gates of a level
/// can run in any order and on any thread, with the same result.
template <typename T>
struct Sweep {
  Groups<Run> levels;
  std::vector<std::size_t> level_costs;
  /// How many terms each form of a run has. Short lanes are padded with terms of weight 0.
  std::vector<std::uint32_t> lengths;
  Array<std::uint32_t> sources;
  Array<T> weights;
  /// Slot 0 holds the constant forwards, and the objective's weight backwards.
  std::size_t slots = 0;
  /// The objective forwards, and the constant's gradient backwards. Only checks need it.
  std::vector<Term> total;
  /// The size of the state of the side that spreads in this direction.
  std::size_t states = 0;
  /// Where each of that side's choices has its state: by wire forwards and by form backwards.
  /// `kNoIndex` for what is not a choice.
  std::vector<std::uint32_t> state_of;
};

template <typename T>
struct Program {
  Program(const Circuit& circuit, std::size_t lane_count);

  std::size_t lanes;
  Sweep<T> forward;
  Sweep<T> backward;
  std::uint32_t widest_gate = 1;
  /// The forward slots of the constraints, and the place of the first one's price in the
  /// deviators' state. Padding lanes among them are constraints that always read 0.
  Range<std::uint32_t> constraints;
  std::uint32_t first_price = 0;
};

}  // namespace efce::regret
