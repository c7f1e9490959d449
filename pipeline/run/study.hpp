// A prepared job: all that a rank holds between subgames.
#pragma once

#include <memory>

#include "io/store/prepared.hpp"
#include "io/store/shard.hpp"
#include "model/values.hpp"
#include "pipeline/run/inputs.hpp"

namespace efce {

/// With the payoff scale that the job's tolerances are shares of.
GameSize game_size(const Job& job, const Prepared& prepared);

/// Its parts refer to one another, so it stays where it is made.
class Study {
 public:
  Study(Inputs loaded, Trunk trunk, Prepared outline)
      : inputs(std::move(loaded)),
        prepared(std::move(outline)),
        cut(std::move(trunk), prepared.roots),
        slots(cut.trunk().region()) {}
  Study(const Study&) = delete;
  Study& operator=(const Study&) = delete;

  [[nodiscard]] const Job& job() const { return inputs.job; }
  [[nodiscard]] const Region& trunk() const { return cut.trunk().region(); }
  [[nodiscard]] GameSize size() const { return game_size(job(), prepared); }
  /// Builds a subgame. Throws `InputError` if its rules are not those that it was prepared with.
  [[nodiscard]] Region subgame(std::size_t subgame, Names names = Names::kWithout) const;
  [[nodiscard]] ShardName shard(std::size_t shard) const {
    return shard_name(inputs.job.output, inputs.fingerprint, shard);
  }

  Inputs inputs;
  Prepared prepared;
  Cut cut;
  TrunkSlots slots;
  /// Whether the run folder holds all of `prepared`.
  bool is_stored = false;
};

/// What `Prepared::rules` holds for a region. It is 0 where the fingerprint covers the rules.
Key rules_of(const Job& job, const Region& region);
/// Throws the `InputError` for a run folder whose game has been edited. `place` is such as "the
/// trunk".
[[noreturn]] void refuse_changed_rules(const Job& job, std::string_view place);

/// Throws `InputError` unless it is one of `count` subgames.
void check_subgame(std::int64_t subgame, std::size_t count);

/// What a subgame's tolerances are shares of.
double unit_of(std::int64_t subgame, const Job& job, const Prepared& prepared);

/// A hash of all that decides how a solver runs and when it ends. It is odd.
std::uint64_t settings_hash(const Job& job, const Prepared& prepared);

/// Whether a stored subgame meets the job's present tolerances.
bool meets_tolerances(const SubgameRecord& record, const Job& job, const Prepared& prepared);

/// Whether a run keeps it: it meets them, or the present settings would only repeat it.
bool is_settled(const SubgameRecord& record, const Job& job, const Prepared& prepared);

}  // namespace efce
