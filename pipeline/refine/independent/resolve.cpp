#include "pipeline/refine/independent/resolve.hpp"

#include <algorithm>

namespace efce {

Problem problem_of(const PreparedJob& prepared, std::size_t subgame, const Region& region) {
  return {.subgame = region,
          .blueprint = *prepared.inputs.blueprint,
          .slots = prepared.slots,
          .slack = prepared.outline.slack,
          .bounds = prepared.job().safety.bounds,
          .mode = prepared.inputs.mode,
          .weights = prepared.job().solver.weights,
          .payoff_scale = prepared.size().payoff_scale,
          .subgame_count = prepared.outline.subgames.size(),
          .reach = prepared.outline.subgames[subgame].reach};
}

Refinement resolve(const PreparedJob& prepared, std::size_t subgame, const Region& region,
                   SolveCallbacks& callbacks, const Refinement* earlier) {
  SafetySettings safety = prepared.job().safety;
  safety.tolerance = violation_tolerance(prepared.job(), prepared.outline);
  return refine(problem_of(prepared, subgame, region), safety, prepared.job().solver, callbacks,
                earlier);
}

void SubgameSolve::report(SolverProgress progress) {
  progress.subgame = subgame_;
  worker_.report(progress);
}

SubgameRecord SubgameSolve::record(const Refinement& result) const {
  const SubgameOutline& outline = prepared_.outline.subgames[subgame_];
  return {.subgame = subgame_,
          .label = prepared_.cut.label(subgame_),
          .entries = outline.entries,
          .reach = outline.reach,
          .blueprint_welfare = outline.blueprint_welfare,
          .refined_welfare = result.welfare,
          .upper_bound = result.upper_bound,
          .violation = result.violation,
          .iterations = result.iterations,
          .seconds = std::max(watch_.seconds(), result.solver_seconds),
          .converged = result.converged,
          .method = result.method,
          .solver_seconds = result.solver_seconds,
          .started = started_,
          .rank = context_.cluster().rank(),
          .thread = worker_.thread(),
          .settings = result.stopped ? stopped_settings_hash(prepared_.job(), prepared_.outline)
                                     : settings_hash(prepared_.job(), prepared_.outline)};
}

}  // namespace efce
