// The third phase: stream every shard through the validator, and keep the result.
#pragma once

#include <vector>

#include "pipeline/aggregate/conclusion.hpp"
#include "pipeline/store/table_store.hpp"

namespace efce {

/// How many triggers result.h5 lists.
constexpr std::size_t kListedTriggers = 100;

/// What the job asks of a plan. The verdict lists `listed` triggers.
Validator::Standard standard_of(const PreparedJob& prepared, std::size_t listed);

/// Validates the plan and keeps the result. Throws for shards that are damaged or missing. Every
/// rank calls it.
Conclusion aggregate(const Context& context, const PreparedJob& prepared, TableStore& store,
                     std::int64_t refined_now);

/// Validates afresh, and writes nothing. Only the coordinator gets the list.
std::vector<TriggerRecord> find_worst_triggers(const Context& context, const PreparedJob& prepared,
                                               const TableStore& store, std::size_t count);

}  // namespace efce
