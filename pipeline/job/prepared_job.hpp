// A prepared job: all that a rank holds between subgames.
#pragma once

#include <memory>

#include "model/decomposition/cut.hpp"
#include "model/plan/values.hpp"
#include "pipeline/job/inputs.hpp"
#include "pipeline/job/tolerances.hpp"

namespace efce {

/// How far a job is prepared: to the regions' sizes, then their diagrams', then the solvers'
/// memory, then the safety bounds.
enum class Extent { kRegionsOnly, kDiagramsOnly, kSizesOnly, kBounds };

/// The members refer to one another, so a prepared job stays where it is made.
class PreparedJob {
 public:
  PreparedJob(Inputs loaded, Trunk trunk, Outline measured)
      : inputs(std::move(loaded)),
        outline(std::move(measured)),
        cut(std::move(trunk), outline.roots),
        slots(cut.trunk().region(), inputs.job.safety) {
    cut.set_offsets(outline.offsets);
  }
  PreparedJob(const PreparedJob&) = delete;
  PreparedJob& operator=(const PreparedJob&) = delete;

  [[nodiscard]] const JobSpec& job() const { return inputs.job; }
  [[nodiscard]] const Region& trunk() const { return cut.trunk().region(); }
  [[nodiscard]] GameSize size() const { return game_size(job(), outline); }
  /// Builds a subgame. Throws `InputError` if its rules are not those that it was prepared with.
  [[nodiscard]] Region subgame(std::size_t subgame, Names names = Names::kWithout) const;

  Inputs inputs;
  Outline outline;
  Cut cut;
  TrunkSlots slots;
  /// Whether the run folder holds all of `outline`.
  bool is_stored = false;
};

/// What `Outline::rules` holds for a region. The value is 0 where the fingerprint covers the rules.
Key rules_of(const JobSpec& job, const Region& region);
/// Throws the `InputError` for a run folder whose game has been edited. `place` is such as "the
/// trunk".
[[noreturn]] void refuse_changed_rules(const JobSpec& job, std::string_view place);

/// Throws `InputError` unless the subgame is one of `count` subgames.
void check_subgame(std::int64_t subgame, std::size_t count);

}  // namespace efce
