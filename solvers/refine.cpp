#include "solvers/refine.hpp"

#include <algorithm>
#include <optional>

#include "base/stop_point.hpp"
#include "solvers/presolve/presolve.hpp"
#include "solvers/search/search.hpp"
#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {
namespace {

/// The score of an earlier refinement, in the circuit's scale.
Score score_of(const Refinement& earlier, const Problem& problem) {
  const double unit = problem.unit();
  // A violation that was just within the tolerance must not round to just outside it.
  constexpr double kRoundDown = 1 - 1e-12;
  return {.welfare = (earlier.welfare - problem.welfare_offset()) / unit,
          .violation = kRoundDown * earlier.violation / unit};
}

/// The table of the plan that has the incumbent's shares at the splits that presolve kept, and
/// `shares` at the others. It takes over the memory of `shares`.
Table expand(const ScaledExtensions& extensions, const Folded& presolved, const Incumbent& best,
             std::vector<double> shares) {
  for (const auto i : indices(best.shares().size()))
    shares[presolved.circuit.entries[i]] = best.shares()[i];
  presolved.unfolding.apply(shares);
  return extensions.expand(std::move(shares));
}

}  // namespace

void mix_with_blueprint(std::span<double> table, std::span<const double> blueprint, double factor) {
  for (const auto entry : indices(table.size()))
    table[entry] = factor * table[entry] + (1 - factor) * blueprint[entry];
}

Refinement describe_search(const Search& search, const Problem& problem) {
  const double unit = problem.unit();
  const double offset = problem.welfare_offset();
  std::vector<TracePoint> trace = search.trace();
  for (TracePoint& point : trace) {
    point.welfare += offset;
    point.upper_bound += offset;
  }
  const Incumbent& best = search.incumbent();
  const double factor = best.mixing_factor();
  return {.welfare = unit * best.criteria().mixed_welfare(best.score(), factor) + offset,
          .upper_bound = unit * best.upper_bound() + offset,
          .violation = unit * factor * best.score().violation,
          .iterations = search.iterations(),
          .termination = search.termination(),
          .stopped = search.stopped(),
          .method = search.method(),
          .solver_seconds = search.seconds(),
          .trace = std::move(trace)};
}

Refinement refine(const Problem& problem, const SafetySettings& safety,
                  const SolverSettings& settings, SolveCallbacks& callbacks,
                  const Refinement* earlier) {
  Table blueprint = problem.blueprint.table(problem.subgame);
  if (problem.reach == 0) return {.table = std::move(blueprint), .method = "blueprint"};
  const double unit = problem.unit();

  // 1. Write the problem as a circuit.
  const auto extensions = problem.extensions();
  blueprint = extensions->extend(std::move(blueprint));
  BuiltCircuit built = build_circuit(problem, *extensions, blueprint, problem.circuit_scale());
  const Stopwatch watch;
  const TerminationCriteria criteria{.safety_tolerance = safety.tolerance,
                                     .solver_tolerance = settings.tolerance,
                                     .mode = problem.mode,
                                     .blueprint_welfare = built.blueprint_welfare};

  // 2. Make it smaller. An extended table is also shares that give it, so the shares start as the
  //    blueprint, and presolve moves those of the actions that it drops.
  std::vector<double> shares = std::move(blueprint);
  const Folded presolved =
      presolve(std::move(built.circuit), shares, criteria, problem.may_force_zeros());

  // 3. Let solvers offer plans and prices to the incumbent.
  Search search(presolved.circuit, criteria,
                choose_attempts(presolved.circuit, problem.mode, settings.method,
                                extensions->flows_per_entry()),
                settings, unit, callbacks, watch);
  if (earlier != nullptr) {
    search.build_on(
        score_of(*earlier, problem), (earlier->upper_bound - problem.welfare_offset()) / unit,
        extensions->flow_count() == 0 ? presolved.unfolding.folded(earlier->table) : Table());
  }
  search.run(shares);
  const Incumbent& best = search.incumbent();
  Refinement result = describe_search(search, problem);

  // 4. Turn the best plan into a table, and mix it with the blueprint as far as safety needs. Only
  //    a refinement that was stopped, and so has saved its state, may be interrupted in that.
  std::optional<StopScope> unstoppable;
  if (!result.stopped || seeks_equilibrium(problem.mode)) unstoppable.emplace();
  if (best.source() == Incumbent::Source::kSolver) {
    result.table = expand(*extensions, presolved, best, std::move(shares));
  } else {
    shares = std::vector<double>();
    result.table = problem.blueprint.table(problem.subgame);
  }
  if (earlier != nullptr && best.source() == Incumbent::Source::kEarlier) {
    std::copy_n(earlier->table.begin(), problem.subgame.layout.own_entries(), result.table.begin());
    result.method = earlier->method;
  }
  if (best.source() != Incumbent::Source::kBlueprint && best.mixing_factor() < 1) {
    mix_with_blueprint(std::span(result.table).first(problem.subgame.layout.own_entries()),
                       problem.blueprint.table(problem.subgame), best.mixing_factor());
  }
  return result;
}

}  // namespace efce
