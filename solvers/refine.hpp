// Refines one subgame: one problem in, one safe table out. It needs no file, and no other process.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/outcome.hpp"
#include "solvers/formulation/problem.hpp"
#include "solvers/search/callbacks.hpp"

namespace efce {

/// Values are in the game's own payoffs.
struct Refinement {
  /// The subgame's own and borrowed entries.
  Table table;
  double welfare = 0;
  double upper_bound = 0;
  /// An upper bound on the table's true violation.
  double violation = 0;
  std::int64_t iterations = 0;
  Termination termination = Termination::kConverged;
  /// Whether the callbacks stopped the search, which counts as a time limit.
  bool stopped = false;
  /// The solvers that ran, as `SubgameRecord::method` has them.
  std::string method;
  /// The time spent on presolve and on iterations.
  double solver_seconds = 0;
  std::vector<TracePoint> trace;

  [[nodiscard]] bool converged() const { return termination == Termination::kConverged; }
};

/// Unless the mode seeks an equilibrium, the table is safe however the solver ended.
///
/// `earlier` is a refinement of the same problem under other settings, of which the own entries,
/// the welfare, the violation and the bound are read. The result has the better of the two plans
/// and the lower of the two bounds. The search starts from the earlier plan unless the subgame has
/// a diagram, as a table does not tell the flows.
Refinement refine(const Problem& problem, const SafetySettings& safety,
                  const SolverSettings& settings, SolveCallbacks& callbacks,
                  const Refinement* earlier = nullptr);

/// Replaces each entry x of the table by `factor` x + (1 - `factor`) times the blueprint's.
void mix_with_blueprint(std::span<double> table, std::span<const double> blueprint, double factor);

class Search;
/// All of a refinement but its table, from a search that has run on the problem's circuit.
Refinement describe_search(const Search& search, const Problem& problem);

}  // namespace efce
