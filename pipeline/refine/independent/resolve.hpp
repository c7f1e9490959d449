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

/// One subgame's solve as part of a stage. It takes threads and stops from the worker, and reports
/// to it.
class SubgameSolve : public SolveCallbacks {
 public:
  /// The subgame's time counts from here.
  SubgameSolve(const Context& context, const PreparedJob& prepared, std::size_t subgame,
               const Worker& worker)
      : context_(context),
        prepared_(prepared),
        subgame_(static_cast<std::int64_t>(subgame)),
        worker_(worker) {}

  int threads() override { return worker_.threads(); }
  bool should_stop() override { return worker_.should_stop(); }
  void report(SolverProgress progress) override;

  /// The subgame's row of the table, but for the hash of its entries.
  [[nodiscard]] SubgameRecord record(const Refinement& result) const;

 private:
  const Context& context_;
  const PreparedJob& prepared_;
  std::int64_t subgame_;
  const Worker& worker_;
  double started_ = unix_time();
  Stopwatch watch_;
};

}  // namespace efce
