// What a method must do to refine a subgame.
#pragma once

#include <cstdint>

#include "model/archive.hpp"
#include "solvers/incumbent.hpp"

namespace efce {

/// What a solver is made from. The circuit outlives it.
struct Task {
  const Circuit& circuit;
  /// Weights to start from, as for `weights_by_wire`. Valid only while the solver is made.
  WeightOf start;
  Goal goal;
  /// If set, the weights of an earlier solve's plan, which is probably near the optimum. Regret
  /// matching passes it over: it sizes its steps by its first violations, and is slower without
  /// any.
  WeightOf earlier;
};

/// A solver only proposes. Limits, stopping, safety and the verdict are `refine`'s and the
/// incumbent's business. Its points must not depend on the clock or on the number of threads.
class Solver {
 public:
  struct Stretch {
    std::int64_t iterations = 0;
    /// Of the solver's own point, for the trace. These may be estimates.
    Score score;
    double upper_bound = kInfinity;
    /// True if more iterations would not help.
    bool exhausted = false;
  };

  virtual ~Solver() = default;

  /// Runs a short stretch of at least 1 and at most `limit` iterations, and offers the incumbent
  /// what might make it converge.
  virtual Stretch advance(std::int64_t limit, int threads, Incumbent& incumbent) = 0;
  /// Offers any better point that it has held back. Called before the solver is given up.
  virtual void finish(Incumbent& /*incumbent*/) {}
  /// Saves its state, or restores it into a solver made from the same task, which then goes on
  /// bit for bit as this one would. Returns false if it cannot, and must start again instead.
  virtual bool transfer(Archive& archive) = 0;
};

}  // namespace efce
