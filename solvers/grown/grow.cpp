#include "solvers/grown/grow.hpp"

#include "solvers/grown/grower.hpp"
#include "solvers/search/search.hpp"
#include "solvers/spaces/equations.hpp"

namespace efce::grown {

Refinement bound_welfare(const SearchOrder& order) {
  // The bound takes this share of the solver's tolerance, and leaves the rest to the plan.
  constexpr double kBoundsShare = 0.25;
  // A search without an objective needs no bound, but still starts from this one's strategies.
  constexpr std::int64_t kIterationsForAStart = 10'000;
  Problem problem = order.problem;
  problem.mode = with_objective(problem.mode, Objective::kWelfare);
  SearchOrder relaxed{problem, order.safety_tolerance, order.settings, order.callbacks};
  relaxed.polishes = false;
  relaxed.settings.tolerance *= kBoundsShare;
  if (!maximises_welfare(order.problem.mode))
    relaxed.settings.max_iterations = std::min(order.settings.max_iterations, kIterationsForAStart);
  return search_extensions(relaxed, NoSignalling(problem.subgame), attempts_for_relaxation);
}

Refinement grow(const SearchOrder& order, const Refinement& relaxed) {
  const Problem& problem = order.problem;
  const Region& subgame = problem.subgame;
  const Table blueprint = problem.blueprint.table(subgame);
  // The relaxation's circuit can score any table, so the incumbent keeps it while the diagram
  // changes.
  const BuiltCircuit judge =
      build_circuit(problem, NoSignalling(subgame), blueprint, problem.circuit_scale());

  Mixture best;
  GrowerInput input{.problem = problem,
                    .blueprint = blueprint,
                    .seed = order.settings.seed,
                    .best = best,
                    .hint = marginals_of(subgame, relaxed.table)};
  if (order.earlier != nullptr) input.earlier = order.earlier->mixture;
  const SolverType grower{.name = kGrownMethod, .make = [&](const SolverInput& judged) {
                            return make_grower(input, judged);
                          }};

  Search search(judge.circuit, order.criteria(judge), {{&grower}}, order.settings, problem.unit(),
                order.callbacks, {});
  search.assume_bound((relaxed.upper_bound - problem.welfare_offset()) / problem.unit());
  if (order.earlier != nullptr) build_on_earlier(order, search);
  search.run(blueprint);

  Refinement result = describe_search(search, problem);
  result.method = kGrownMethod;
  result.mixture.blueprint_weight = 1;
  if (search.incumbent().source() == Incumbent::Source::kSolver) {
    result.table = table_of(subgame, best, blueprint);
    result.mixture = std::move(best);
  }
  settle(order, search, result);
  return result;
}

}  // namespace efce::grown
