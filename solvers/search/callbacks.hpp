// How the caller of `refine` steers a long solve.
#pragma once

#include <optional>

#include "base/archive.hpp"
#include "efce/progress.hpp"

namespace efce {

/// A solve that runs to its end gives the same bits, whatever these answer. The defaults are one
/// thread, no stopping and no checkpoints.
class SolveCallbacks {
 public:
  virtual ~SolveCallbacks() = default;
  /// Asked again before each batch of iterations.
  [[nodiscard]] virtual int threads() { return 1; }
  /// Both are asked between batches.
  [[nodiscard]] virtual bool should_stop() { return false; }
  [[nodiscard]] virtual bool should_save() { return false; }
  /// Given the solver's state when it is asked for, and on a stop.
  virtual void save(const Bytes& /*state*/) {}
  /// A state to go on from, which must have been saved for the same problem and settings.
  [[nodiscard]] virtual std::optional<Bytes> saved() { return {}; }
  /// Told after each batch of iterations. The caller fills in the subgame.
  virtual void report(SolverProgress /*progress*/) {}
};

}  // namespace efce
