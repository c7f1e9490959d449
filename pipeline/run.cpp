#include "pipeline/run.hpp"

#include <algorithm>

#include "pipeline/aggregate/aggregate.hpp"
#include "pipeline/job/packing.hpp"
#include "pipeline/prepare/establish.hpp"
#include "pipeline/ranks/stopping.hpp"

namespace efce {
namespace {

/// A solve of the whole game that is stopped stores the plan that it has, so that the validator can
/// still say how far that is from an equilibrium.
bool has_plan_to_judge(const Context& context, const PreparedJob& prepared,
                       const TableStore& store) {
  return prepared.inputs.is_solved_whole() && store.is_lasting() &&
         context.cluster().on_coordinator([&] {
           return std::ranges::all_of(all_shards(prepared.outline), [&](std::int64_t shard) {
             return store.open_shard(shard)->condition() == Condition::kWhole;
           });
         });
}

}  // namespace

Conclusion run_job(Context& context, Inputs inputs, TableStore& store) {
  // 1. Prepare: cut the game, evaluate the blueprint, and share out the slack.
  const char* command = seeks_equilibrium(inputs.mode) ? "solve" : "run";
  const auto prepared = establish(context, std::move(inputs), store, command);

  // 2. Refine: make the tables.
  std::int64_t refined_now = 0;
  try {
    refined_now = refiner_of(prepared->job()).refine(context, *prepared, store, {}).refined_now;
  } catch (const Stopped& stopped) {
    if (!has_plan_to_judge(context, *prepared, store)) throw;
    refined_now = stopped.refined_now;
    context.disarm();
  }

  // 3. Aggregate: validate the whole plan, and keep the result.
  return aggregate(context, *prepared, store, refined_now);
}

Conclusion run_in_folder(Context& context, Inputs inputs) {
  FolderStore store(inputs);
  return run_job(context, std::move(inputs), store);
}

Forecast prepare_folder(const Context& context, Inputs inputs) {
  FolderStore store(inputs);
  const auto prepared = establish(context, std::move(inputs), store, "prepare");
  return refiner_of(prepared->job()).forecast(context, *prepared, store, context.capacities());
}

RefineCounts refine_folder(const Context& context, const std::filesystem::path& folder,
                           const Selection& selection) {
  Inputs inputs = load_folder(context, folder);
  FolderStore store(inputs);
  const auto prepared = reopen(context, std::move(inputs), store, "refine", &selection);
  return refiner_of(prepared->job()).refine(context, *prepared, store, selection);
}

Conclusion aggregate_folder(const Context& context, const std::filesystem::path& folder) {
  Inputs inputs = load_folder(context, folder);
  FolderStore store(inputs);
  const auto prepared = reopen(context, std::move(inputs), store, "aggregate");
  return aggregate(context, *prepared, store, 0);
}

}  // namespace efce
