// Refines one subgame: one problem in, one safe table out.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "model/archive.hpp"
#include "model/outcome.hpp"
#include "solvers/problem.hpp"

namespace efce {

/// How the caller steers a long solve. None of it changes the result.
class Supervisor {
 public:
  virtual ~Supervisor() = default;
  /// Asked again before each stretch of iterations.
  [[nodiscard]] virtual int threads() { return 1; }
  [[nodiscard]] virtual bool should_stop() { return false; }
  [[nodiscard]] virtual bool should_save() { return false; }
  /// Given the solver's state when it is asked for, and on a stop.
  virtual void save(const Bytes& /*state*/) {}
  /// A state saved for the same problem and settings.
  [[nodiscard]] virtual std::optional<Bytes> saved() { return {}; }
  /// Told after each stretch of iterations. The caller fills in the subgame.
  virtual void report(SolverProgress /*progress*/) {}
};

struct Refinement {
  /// Own and borrowed entries.
  Table table;
  double welfare = 0;
  double upper_bound = 0;
  /// No less than the table's true violation.
  double violation = 0;
  std::int64_t iterations = 0;
  bool converged = false;
  /// By the supervisor.
  bool stopped = false;
  std::string method;
  /// Presolve and iterations.
  double solver_seconds = 0;
  std::vector<TracePoint> trace;
};

/// Except for a whole game, the table is safe however the solver ended.
///
/// `earlier` is a refinement of the same problem under other settings, of which the own entries,
/// the welfare, the violation and the bound are read. The search starts from it, and the result has
/// the better of the two plans and the lower of the two bounds.
Refinement refine(const Problem& problem, const SafetySettings& safety,
                  const SolverSettings& settings, Supervisor& supervisor,
                  const Refinement* earlier = nullptr);

}  // namespace efce
