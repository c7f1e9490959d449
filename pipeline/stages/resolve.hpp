// Refines one subgame of a study.
#pragma once

#include "pipeline/run/study.hpp"
#include "solvers/refine.hpp"

namespace efce {

/// `region` is that subgame's.
inline Problem problem_of(const Study& study, std::size_t subgame, const Region& region) {
  return {region,
          *study.inputs.blueprint,
          study.slots,
          study.prepared.slack,
          study.job().safety.bounds,
          study.inputs.whole_game,
          study.size().payoff_scale,
          study.prepared.subgames.size(),
          study.prepared.subgames[subgame].reach};
}

inline Refinement resolve(const Study& study, std::size_t subgame, const Region& region,
                          Supervisor& supervisor, const Refinement* earlier = nullptr) {
  return refine(problem_of(study, subgame, region), study.job().safety, study.job().solver,
                supervisor, earlier);
}

}  // namespace efce
