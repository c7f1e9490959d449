// The vector kernels of the regret solver, for the widest instructions that this processor has.
#pragma once

#include <span>

#include "solvers/regret/vector_circuit.hpp"

namespace efce::regret {

/// The arrays that a sweep works on. One side spreads and the other collects.
template <typename T>
struct Pass {
  const Sweep<T>* sweep = nullptr;
  T* cells = nullptr;
  /// Whether the sweep learns. If not, the spreading side plays in proportion to `played`, the
  /// collecting side takes its best choice, and no state changes.
  bool learning = false;

  /// What the spreading side plays: the mediator's shares forwards, and the deviators' prices
  /// backwards. What it spreads moves `averages` by `averaging` of the way.
  const T* played = nullptr;
  T* averages = nullptr;
  T averaging = 0;

  /// The state of the collecting side. A constraint keeps its price in `policies`, its multiplier
  /// in `regrets`, and the sum of its squared values in `squares`. Null `squares` leaves prices
  /// alone.
  T* policies = nullptr;
  T* regrets = nullptr;
  T* squares = nullptr;

  /// Room for two vectors for each choice of the widest gate.
  T* scratch = nullptr;
};

void run_kernels(const Pass<float>& pass, std::span<const Segment> segments);
void run_kernels(const Pass<double>& pass, std::span<const Segment> segments);

/// How many lanes of this size a vector has.
std::size_t lane_count(std::size_t lane_bytes);

/// The instruction set in use, such as "AVX2".
const char* instruction_set();

/// Chooses one-lane kernels, or the best ones again, for solvers made from now on. It is for
/// comparisons, and no solver may be alive.
void use_scalar_kernels(bool scalar);

}  // namespace efce::regret
