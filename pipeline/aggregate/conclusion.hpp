// What a validated plan comes to: success, a warning or a failure, and what would help.
#pragma once

#include <span>

#include "pipeline/aggregate/validator.hpp"
#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// A summary, and the failure that goes with it if the plan is unsafe or a solve is unfinished.
struct Conclusion {
  Summary summary;
  Mode mode = Mode::kRefine;
  Failure failure;
  /// The job as its run folder stores it. Every rank has the job, so it is not sent.
  JobSpec job;

  void transfer(Archive& archive) { archive(summary, mode, failure); }
};

// Below, `shortfalls` has the record of each search that has not converged, in order. A search is
// that of one subgame, or the one of the whole game.

/// Whether a solve has nothing left to do. Each search has converged, or else the plan is an
/// equilibrium that the solvers can neither improve nor prove the best.
bool is_solve_complete(const PreparedJob& prepared, const Summary& summary,
                       std::span<const SubgameRecord> shortfalls);

/// Says what is wrong with a plan that is unsafe or an unfinished solve, and warns of one that is
/// safe but has not converged.
Conclusion draw_conclusion(const Context& context, const PreparedJob& prepared,
                           const Summary& summary, std::span<const SubgameRecord> shortfalls,
                           const Verdict& verdict);

/// Warns if a plan is called an equilibrium although disobeying gains much where play seldom comes.
void warn_about_rare_advice(const Context& context, const Summary& summary,
                            const ConditionalRegret& worst);

}  // namespace efce
