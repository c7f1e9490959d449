#include "pipeline/refine/independent/resolve.hpp"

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
          .reach = prepared.outline.subgames[subgame].reach,
          .space = plan_space_of(region, prepared.outline.subgames[subgame].diagram_use)};
}

Refinement resolve(const PreparedJob& prepared, std::size_t subgame, const Region& region,
                   SolveCallbacks& callbacks, const Refinement* earlier) {
  SafetySettings safety = prepared.job().safety;
  safety.tolerance = violation_tolerance(prepared.job(), prepared.outline);
  return refine(problem_of(prepared, subgame, region), safety, prepared.job().solver, callbacks,
                earlier);
}

}  // namespace efce
