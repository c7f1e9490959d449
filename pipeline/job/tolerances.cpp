#include "pipeline/job/tolerances.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/files/hash.hpp"

namespace efce {
namespace {

/// How far a converged subgame's welfare and bound may lie apart.
double allowed_gap(const SubgameRecord& record, const JobSpec& job, const Outline& outline) {
  // The welfare and the bound are stored with the offsets in them, which rounds them.
  constexpr double kRounding = 1e-14;
  double offsets = 0;
  for (const double offset : outline.offsets) offsets += std::abs(offset);
  return job.solver.tolerance * unit_of(record.subgame, job, outline) + kRounding * offsets;
}

}  // namespace

GameSize game_size(const JobSpec& job, const Outline& outline) {
  GameSize size = outline.size;
  size.payoff_scale = job.safety.scale.value_or(size.payoff_scale);
  return size;
}

double unit_of(std::int64_t subgame, const JobSpec& job, const Outline& outline) {
  if (subgame == kInTrunk) return game_size(job, outline).payoff_scale;
  return subgame_unit(game_size(job, outline).payoff_scale, outline.subgames.at(subgame).reach,
                      outline.subgames.size());
}

double violation_tolerance(const JobSpec& job, const Outline& outline) {
  // Solvers leave a thousandth of the tolerance unused, which covers a blueprint's rounding.
  constexpr double kNegligible = 1e-4;
  // The rest of the tolerance is kept back for the validator's rounding.
  constexpr double kUsable = 0.9999;
  const double tolerance = job.safety.tolerance;
  const double used =
      outline.blueprint_exploitability.value_or(0) / game_size(job, outline).payoff_scale;
  if (used <= kNegligible * tolerance || used > tolerance) return tolerance;
  // Half of what is left stays for the refinements of this result.
  return std::max(0.0, kUsable * tolerance - used) / 2;
}

std::uint64_t settings_hash(const JobSpec& job, const Outline& outline) {
  const SolverSettings& solver = job.solver;
  std::string text =
      fmt::format("{} {:a} {:a} {} {:a} {}", solver.method, job.safety.tolerance, solver.tolerance,
                  solver.max_iterations, solver.max_seconds.value_or(-1), solver.seed);
  const GameSize size = game_size(job, outline);
  if (size.payoff_scale != size.payoff_range) text += fmt::format(" {:a}", size.payoff_scale);
  if (solver.diagram != DiagramKind::kAuto) text += fmt::format(" {}", name_of(solver.diagram));
  return Hasher().add(text).value() | 1U;
}

bool overshoots(const SubgameRecord& record, const JobSpec& job, const Outline& outline) {
  return job.solver.objective == Objective::kWelfare &&
         record.refined_welfare - record.upper_bound > allowed_gap(record, job, outline);
}

bool meets_tolerances(const SubgameRecord& record, const JobSpec& job, const Outline& outline) {
  if (record.violation > violation_tolerance(job, outline) * unit_of(record.subgame, job, outline))
    return false;
  if (job.solver.objective == Objective::kNone) return record.converged;
  return std::abs(record.upper_bound - record.refined_welfare) <= allowed_gap(record, job, outline);
}

bool is_settled(const SubgameRecord& record, const JobSpec& job, const Outline& outline) {
  // A search that was stopped goes on, even if it had converged, and so ends as if it never had
  // been.
  if (record.settings == stopped_settings_hash(job, outline)) return false;
  if (meets_tolerances(record, job, outline)) return true;
  // A record that wrongly claims to have converged comes from a release with a weaker test. Its
  // claim stands until a phase brings that release's outline up to date.
  const bool is_disproved = record.converged && outline.blueprint_exploitability;
  return record.settings == settings_hash(job, outline) && !is_disproved;
}

}  // namespace efce
