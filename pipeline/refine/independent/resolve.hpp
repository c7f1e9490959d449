// Refines the subgames of a prepared job, one at a time.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/refine/table_cache.hpp"
#include "solvers/refine.hpp"

namespace efce {

/// States a subgame's problem. `region` is that subgame's.
Problem problem_of(const PreparedJob& prepared, std::size_t subgame, const Region& region);

/// A subgame that is like an earlier one (solvers/alike/canonical_form.hpp), its *original*, gets
/// that one's table. A resolver solves the original unless it still remembers the answer, so no
/// table depends on which rank refines which subgames, or in what order. Any thread may call it.
class Resolver {
 public:
  explicit Resolver(const PreparedJob& prepared) : Resolver(prepared, prepared.job().solver) {}
  /// `settings` take the place of the job's, and may differ from them in their limits.
  Resolver(const PreparedJob& prepared, SolverSettings settings);

  /// A subgame with an `earlier` refinement goes on from that, whatever it is like.
  Refinement resolve(std::size_t subgame, const Region& region, SolveCallbacks& callbacks,
                     const Refinement* earlier = nullptr);

 private:
  struct Likeness;
  /// An original's refinement, with its table apart and in the order of its canonical form.
  struct Answer {
    Refinement refinement;
    std::vector<double> gathered;
  };

  Refinement solve(std::size_t subgame, const Region& region, SolveCallbacks& callbacks,
                   const Refinement* earlier = nullptr);
  /// Solves an original, and remembers the answer unless the callbacks cut it short.
  std::shared_ptr<const Answer> solve_original(std::uint32_t original, const Region& region,
                                               SolveCallbacks& callbacks);
  std::shared_ptr<const Likeness> likeness_of(std::uint32_t original);

  const PreparedJob& prepared_;
  SolverSettings settings_;
  /// For each subgame, the first with its sizes and values, or `kNoIndex` if no other has them.
  std::vector<std::uint32_t> candidates_;
  std::mutex mutex_;
  std::map<std::uint32_t, std::shared_ptr<const Likeness>> likenesses_;
  TableCache<Answer> answers_;
};

}  // namespace efce
