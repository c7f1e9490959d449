// Refines one subgame of a prepared job.
#pragma once

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/stage.hpp"
#include "solvers/refine.hpp"

namespace efce {

/// `region` is that subgame's, here and below.
Problem problem_of(const PreparedJob& prepared, std::size_t subgame, const Region& region);

Refinement resolve(const PreparedJob& prepared, std::size_t subgame, const Region& region,
                   SolveCallbacks& callbacks, const Refinement* earlier = nullptr);

/// The callbacks of a subgame's solve in a stage. They take threads and stops from the worker, and
/// report to it.
class SubgameSolve : public SolveCallbacks {
 public:
  SubgameSolve(std::size_t subgame, const Worker& worker)
      : subgame_(static_cast<std::int64_t>(subgame)), worker_(worker) {}

  int threads() override { return worker_.threads(); }
  bool should_stop() override { return worker_.should_stop(); }
  void report(SolverProgress progress) override;

 private:
  std::int64_t subgame_;
  const Worker& worker_;
};

}  // namespace efce
