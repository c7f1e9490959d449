// Refines one subgame: one problem in, one safe table out. It needs no file, and no other process.
#pragma once

#include <string>
#include <vector>

#include "model/outcome.hpp"
#include "solvers/formulation/problem.hpp"
#include "solvers/search/callbacks.hpp"

namespace efce {

/// Values are in the game's own payoffs.
struct Refinement {
  /// Own and borrowed entries.
  Table table;
  double welfare = 0;
  double upper_bound = 0;
  /// No less than the table's true violation.
  double violation = 0;
  std::int64_t iterations = 0;
  bool converged = false;
  /// Whether the callbacks stopped it.
  bool stopped = false;
  /// The solvers that ran, as `SubgameRecord::method` has them.
  std::string method;
  /// Spent on presolve and on iterations.
  double solver_seconds = 0;
  std::vector<TracePoint> trace;
};

/// Unless the mode seeks an equilibrium, the table is safe however the solver ended.
///
/// `earlier` is a refinement of the same problem under other settings, of which the own entries,
/// the welfare, the violation and the bound are read. The result has the better of the two plans
/// and the lower of the two bounds. Without chance the search starts from it; with chance it
/// cannot, as a table does not tell the flows.
Refinement refine(const Problem& problem, const SafetySettings& safety,
                  const SolverSettings& settings, SolveCallbacks& callbacks,
                  const Refinement* earlier = nullptr);

class Search;
/// All of a refinement but its table, from a search that has run on the problem's circuit.
Refinement describe_search(const Search& search, const Problem& problem);

}  // namespace efce
