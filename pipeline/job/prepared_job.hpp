// A prepared job: all that a rank holds between subgames.
#pragma once

#include <memory>

#include "io/store/outline.hpp"
#include "io/store/shard.hpp"
#include "model/plan/values.hpp"
#include "pipeline/job/inputs.hpp"

namespace efce {

/// With the payoff scale that the job's tolerances are fractions of.
GameSize game_size(const JobSpec& job, const Outline& outline);

/// Its parts refer to one another, so it stays where it is made.
class PreparedJob {
 public:
  PreparedJob(Inputs loaded, Trunk trunk, Outline measured)
      : inputs(std::move(loaded)),
        outline(std::move(measured)),
        cut(std::move(trunk), outline.roots),
        slots(cut.trunk().region(), inputs.job.safety.solution_concept) {
    cut.set_offsets(outline.offsets);
  }
  PreparedJob(const PreparedJob&) = delete;
  PreparedJob& operator=(const PreparedJob&) = delete;

  [[nodiscard]] const JobSpec& job() const { return inputs.job; }
  [[nodiscard]] const Region& trunk() const { return cut.trunk().region(); }
  [[nodiscard]] GameSize size() const { return game_size(job(), outline); }
  /// Builds a subgame. Throws `InputError` if its rules are not those that it was prepared with.
  [[nodiscard]] Region subgame(std::size_t subgame, Names names = Names::kWithout) const;
  [[nodiscard]] ShardName shard(std::size_t shard) const {
    return shard_name(inputs.job.output, inputs.fingerprint, shard);
  }
  [[nodiscard]] ShardName refined_trunk() const {
    return trunk_name(inputs.job.output, inputs.fingerprint);
  }

  Inputs inputs;
  Outline outline;
  Cut cut;
  TrunkSlots slots;
  /// Whether the run folder holds all of `outline`.
  bool is_stored = false;
};

/// What `Outline::rules` holds for a region. It is 0 where the fingerprint covers the rules.
Key rules_of(const JobSpec& job, const Region& region);
/// Throws the `InputError` for a run folder whose game has been edited. `place` is such as "the
/// trunk".
[[noreturn]] void refuse_changed_rules(const JobSpec& job, std::string_view place);

/// Throws `InputError` unless it is one of `count` subgames.
void check_subgame(std::int64_t subgame, std::size_t count);

/// What a subgame's tolerances are fractions of. `kInTrunk` stands for all of a joint run.
double unit_of(std::int64_t subgame, const JobSpec& job, const Outline& outline);

/// The violation that a refinement may have, in units. It is the job's safety tolerance, or less if
/// the blueprint is an equilibrium that has used some of it, so that the result is one too.
double violation_tolerance(const JobSpec& job, const Outline& outline);

/// A hash of all that decides how a solver runs and when it ends. It is odd.
std::uint64_t settings_hash(const JobSpec& job, const Outline& outline);

/// What a subgame records in its place if it was stopped before its end. It is even.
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

/// Whether its welfare lies above its proven bound by more than the solver's tolerance. Only the
/// violation that is tolerated can have bought that welfare.
bool overshoots(const SubgameRecord& record, const JobSpec& job, const Outline& outline);

/// Whether a stored subgame meets the job's present tolerances.
bool meets_tolerances(const SubgameRecord& record, const JobSpec& job, const Outline& outline);

/// Whether a run keeps it: it meets them, or the present settings would only repeat it.
bool is_settled(const SubgameRecord& record, const JobSpec& job, const Outline& outline);

}  // namespace efce
