// The third stage: stream every shard through the validator, and write the result.
#pragma once

#include <string>
#include <vector>

#include "io/store/result.hpp"
#include "pipeline/parallel/context.hpp"
#include "pipeline/run/study.hpp"

namespace efce {

/// A summary, and the failure that goes with it if the plan is unsafe or a solve is unfinished.
struct Conclusion {
  Summary summary;
  bool whole_game = false;
  Objective objective = Objective::kWelfare;
  Failure failure;

  void transfer(Archive& archive) { archive(summary, whole_game, objective, failure); }
};

/// How many triggers result.h5 lists.
constexpr std::size_t kListedTriggers = 100;

/// Every rank calls it. Throws for shards that are damaged or missing.
Conclusion aggregate(const Context& context, const Study& study, std::int64_t refined_now);

/// Validates afresh, and writes nothing. Only the leader gets the list.
std::vector<TriggerRecord> find_worst_triggers(const Context& context, const Study& study,
                                               std::size_t count);

}  // namespace efce
