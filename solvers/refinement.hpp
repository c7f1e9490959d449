// One search of a subgame's circuit, and the safe table that comes of it.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "model/outcome.hpp"
#include "model/plan/mixture.hpp"
#include "solvers/formulation/problem.hpp"
#include "solvers/search/attempts.hpp"
#include "solvers/search/callbacks.hpp"
#include "solvers/search/criteria.hpp"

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
  /// The mixture that adds up to the table, if one is known.
  Mixture mixture;

  [[nodiscard]] bool converged() const { return termination == Termination::kConverged; }

  void transfer(Archive& archive) {
    archive(table, welfare, upper_bound, violation, iterations, termination, stopped, method,
            solver_seconds, trace, mixture);
  }
};

/// All that one search of a subgame is given. refine.hpp says what becomes of `earlier`.
struct SearchOrder {
  const Problem& problem;
  double safety_tolerance = 0;
  SolverSettings settings;
  SolveCallbacks& callbacks;
  const Refinement* earlier = nullptr;
  /// Whether the plan is wanted, and so is polished, or only its bound.
  bool polishes = true;

  [[nodiscard]] TerminationCriteria criteria(const BuiltCircuit& built) const {
    return {.safety_tolerance = safety_tolerance,
            .solver_tolerance = settings.tolerance,
            .mode = problem.mode,
            .blueprint_welfare = built.blueprint_welfare,
            .polishes = polishes,
            .least_welfare = problem.may_be_infeasible()
                                 ? PayoffIntervals::of(problem.subgame).least_welfare(problem)
                                 : -kInfinity};
  }
};

/// Searches the tables that these splits and sums give. `choose` picks the solvers for the
/// presolved circuit.
Refinement search_extensions(const SearchOrder& order, const ScaledExtensions& extensions,
                             const std::function<std::vector<Attempt>(const Circuit&)>& choose);

/// Replaces each entry x of the table by `factor` x + (1 - `factor`) times the blueprint's.
void mix_with_blueprint(std::span<double> table, std::span<const double> blueprint, double factor);

class Search;
/// Gives the search the earlier refinement's score and bound, and `shares` to start from.
void build_on_earlier(const SearchOrder& order, Search& search, std::vector<double> shares = {});

/// Completes the result of a search that has run. If the best plan is a solver's, the result must
/// hold its table, and its mixture if that is known. The plan is mixed with the blueprint as far as
/// safety needs.
void settle(const SearchOrder& order, const Search& search, Refinement& result);

/// All of a refinement but its table, from a search that has run on the problem's circuit.
Refinement describe_search(const Search& search, const Problem& problem);

}  // namespace efce
