// How the caller of `refine` steers a long solve.
#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "base/archive.hpp"
#include "efce/progress.hpp"

namespace efce {

/// The version of a saved state's layout. Raise it with any change to what a search, a solver or a
/// joint run's outline transfers, so that earlier states are passed over.
constexpr int kStateLayout = 6;

/// A solve that runs to its end gives the same bits, whatever these answer. The defaults are one
/// thread, no stopping and no checkpoints. Ranks that share a circuit stop, or save, if any one of
/// them is told to, and must all be given the same saved state.
class SolveCallbacks {
 public:
  virtual ~SolveCallbacks() = default;
  /// How many threads to use. It is asked again before each batch of iterations.
  [[nodiscard]] virtual int threads() { return 1; }
  /// These two questions are asked between batches.
  [[nodiscard]] virtual bool should_stop() { return false; }
  [[nodiscard]] virtual bool should_save() { return false; }
  /// The time until someone needs the plan. A search ends early enough to polish it by then.
  [[nodiscard]] virtual double seconds_left() { return std::numeric_limits<double>::infinity(); }
  /// Takes the solver's state when `should_save` asks for it, and on a stop.
  virtual void save(const Bytes& /*state*/) {}
  /// A state to go on from, which must have been saved for the same problem and settings.
  [[nodiscard]] virtual std::optional<Bytes> saved() { return {}; }
  /// For a circuit in pieces, this comes before `save`, and gives the state of each of the rank's
  /// pieces.
  virtual void save_pieces(const std::function<Bytes(std::size_t piece)>& /*state_of*/) {}
  /// Hands the pieces' states back, after `saved` has returned the rest.
  virtual void restore_pieces(const std::function<void(std::size_t piece, Bytes)>& /*restore*/) {}
  /// Whether to save the state of a search that has ended by itself. Unless its plan is final, its
  /// last polishing comes next, and saves nothing if it is stopped.
  [[nodiscard]] virtual bool should_save_at_end(bool /*is_final*/) { return false; }
  /// Takes the progress after each batch of iterations. The caller fills in the subgame.
  virtual void report(SolverProgress /*progress*/) {}
};

}  // namespace efce
