// What a job's tolerances ask of each subgame, and whether a stored one meets them.
#pragma once

#include "io/job/job.hpp"
#include "io/store/outline.hpp"
#include "model/outcome.hpp"

namespace efce {

/// The size of the game, with the payoff scale that the job's tolerances are fractions of.
GameSize game_size(const JobSpec& job, const Outline& outline);

/// What a subgame's tolerances are fractions of. `kInTrunk` stands for all of a joint run.
double unit_of(std::int64_t subgame, const JobSpec& job, const Outline& outline);

/// The violation that a refinement may have, in units. That is the job's safety tolerance, or less
/// if the blueprint is an equilibrium that has used some of it, so that the result is one too.
double violation_tolerance(const JobSpec& job, const Outline& outline);

/// A hash of all that decides how a solver runs and when it ends. The hash is always odd.
std::uint64_t settings_hash(const JobSpec& job, const Outline& outline);

/// The even number that a subgame records in place of `settings_hash` if it was stopped before its
/// end.
inline std::uint64_t stopped_settings_hash(const JobSpec& job, const Outline& outline) {
  return settings_hash(job, outline) - 1;
}

/// What all records of one plan of a joint run have in common. Jobs that differ only in their
/// tolerances or limits have the same fingerprint, so the seals do not tell their plans apart.
struct PlanMark {
  std::uint64_t settings = 0;
  std::int64_t iterations = 0;

  static PlanMark of(const SubgameRecord& record) { return {record.settings, record.iterations}; }
  bool operator==(const PlanMark&) const = default;
};

/// Whether a record's welfare lies above its proven bound by more than the solver's tolerance. Only
/// the violation that is tolerated can have bought that welfare.
bool overshoots(const SubgameRecord& record, const JobSpec& job, const Outline& outline);

/// Whether a stored subgame meets the job's present tolerances.
bool meets_tolerances(const SubgameRecord& record, const JobSpec& job, const Outline& outline);

/// Whether a run keeps a stored subgame, because it meets those tolerances or the present settings
/// would only repeat it.
bool is_settled(const SubgameRecord& record, const JobSpec& job, const Outline& outline);

}  // namespace efce
