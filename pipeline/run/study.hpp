// A prepared job: all that a rank holds between subgames.
#pragma once

#include <memory>

#include "io/store/prepared.hpp"
#include "io/store/shard.hpp"
#include "model/values.hpp"
#include "pipeline/run/inputs.hpp"

namespace efce {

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
  [[nodiscard]] ShardName shard(std::size_t shard) const {
    return shard_name(inputs.job.output, inputs.fingerprint, shard);
  }

  Inputs inputs;
  Prepared prepared;
  Cut cut;
  TrunkSlots slots;
};

/// Throws `InputError` unless it is one of `count` subgames.
void check_subgame(std::int64_t subgame, std::size_t count);

/// Whether a stored subgame meets the job's present tolerances.
bool meets_tolerances(const SubgameRecord& record, const Job& job, const Prepared& prepared);

/// Whether a run keeps it: it meets them, or the present settings would only repeat it.
bool is_settled(const SubgameRecord& record, const Job& job, const Prepared& prepared);

}  // namespace efce
