// The third stage: stream every shard through the validator, and write the result.
#pragma once

#include <string>
#include <vector>

#include "io/store/result.hpp"
#include "pipeline/aggregate/validator.hpp"
#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"
#include "pipeline/store/held.hpp"

namespace efce {

/// A summary, and the failure that goes with it if the plan is unsafe or a solve is unfinished.
struct Conclusion {
  Summary summary;
  Mode mode = Mode::kRefine;
  Failure failure;
  /// As its run folder stores it. Every rank has it, so it is not sent.
  JobSpec job;

  void transfer(Archive& archive) { archive(summary, mode, failure); }
};

/// How many triggers result.h5 lists.
constexpr std::size_t kListedTriggers = 100;

/// What the job asks of a plan. The verdict lists this many triggers.
Validator::Standard standard_of(const PreparedJob& prepared, std::size_t listed);

/// Every rank calls it. Throws for shards that are damaged or missing.
Conclusion aggregate(const Context& context, const PreparedJob& prepared, std::int64_t refined_now);

/// The same for subgames in memory, on one rank. It fills in `result` and writes nothing.
Conclusion aggregate_in_memory(const Context& context, const PreparedJob& prepared,
                               const HeldTables& held, StoredResult& result);

/// Validates afresh, and writes nothing. Only the coordinator gets the list.
std::vector<TriggerRecord> find_worst_triggers(const Context& context, const PreparedJob& prepared,
                                               std::size_t count);

}  // namespace efce
