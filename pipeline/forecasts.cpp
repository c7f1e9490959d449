#include "pipeline/forecasts.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "pipeline/prepare/cuts.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/prepare/warnings.hpp"
#include "pipeline/ranks/stopping.hpp"
#include "pipeline/refine/refiner.hpp"
#include "pipeline/store/memory_store.hpp"

namespace efce {
namespace {

/// A subgame that is surely larger takes too long to measure.
constexpr std::int64_t kMostMeasured = 20'000'000;
/// Until the rows' games add up to this many entries, each depth gets a row that is just its dry
/// run. After that, cuts that differ little are spaced out and share one calibration.
constexpr std::int64_t kEntriesAtEveryDepth = 20'000'000;

/// A forecast writes nothing, so whatever the refiner would store goes to memory.
Forecast foresee(const Context& context, const PreparedJob& prepared,
                 std::span<const Capacity> ranks) {
  MemoryStore scratch;
  return refiner_of(prepared.job()).forecast(context, prepared, scratch, ranks);
}

/// What `calibrate_memory` found, at the cost of building and presolving a subgame.
struct Calibration {
  std::vector<std::string> solvers;
  std::vector<double> bytes;
};

/// Uses the calibration that it is given, or fills in one that is empty.
CutForecast foresee_cut(const Context& context, JobSpec job, const Trunk& trunk,
                        Calibration& calibration) {
  CutForecast row{job.depth.value()};
  const std::int64_t most = std::max(kMostMeasured, job.max_entries.value_or(0));
  if (is_surely_too_high(context, trunk, most)) {
    row.obstacle = fmt::format("a subgame has over {} entries", most);
    return row;
  }
  try {
    // Some blueprints serve only at some depths.
    Inputs inputs;
    stoppable_together(context, "reading",
                       [&] { inputs = load_inputs(std::move(job), Mode::kRefine); });
    std::unique_ptr<PreparedJob> prepared;
    const Extent extent = refiner_of(inputs.job).forecast_extent();
    if (calibration.solvers.empty() || extent > Extent::kSizesOnly) {
      prepared = prepare(context, std::move(inputs), extent);
      calibration = {prepared->outline.solvers, prepared->outline.solver_bytes};
    } else {
      prepared = prepare(context, std::move(inputs), Extent::kDiagramsOnly);
      prepared->outline.solvers = calibration.solvers;
      prepared->outline.solver_bytes = calibration.bytes;
    }
    row.forecast = foresee(context, *prepared, context.capacities());
  } catch (const InputError& error) {
    row.obstacle = error.what();
  }
  return row;
}

}  // namespace

Forecast dry_run(const Context& context, Inputs inputs, std::optional<int> ranks) {
  std::vector<Capacity> capacities = context.capacities();
  if (ranks) capacities.assign(*ranks, context.capacities().front());
  const Extent extent = refiner_of(inputs.job).forecast_extent();
  const auto prepared = prepare(context, std::move(inputs), extent);
  warn_about_job(context, *prepared);
  Forecast result = foresee(context, *prepared, capacities);
  if (!result.misfit.empty()) context.warn(result.misfit);
  return result;
}

std::vector<CutForecast> list_cuts(const Context& context, JobSpec job) {
  std::shared_ptr<const Game> game;
  std::vector<std::string> warnings;
  stoppable_together(context, "reading", [&] { game = load_game(job.game, &warnings); });
  for (const std::string& warning : warnings) context.warn(warning);

  // The rows are those of runs, which take no such floors, and no size depends on them.
  job.safety.floors.given.clear();
  std::vector<CutForecast> rows;
  DepthSteps steps;
  Calibration calibration;
  std::int64_t entries_so_far = 0;
  for (int depth = 0;;) {
    std::optional<Trunk> trunk;
    try {
      stoppable_together(context, "cutting", [&] { trunk.emplace(*game, depth); });
    } catch (const InputError& too_deep) {
      if (depth == 0) throw;
      rows.push_back({.depth = depth, .obstacle = too_deep.what()});
      break;
    }
    if (depth > 0 && trunk->root_count() == 0) break;
    job.depth = depth;
    steps.note(depth, trunk->node_count());
    const bool saves_work = entries_so_far >= kEntriesAtEveryDepth && steps.grows_slowly();
    if (!saves_work) calibration = {};
    const std::optional<Forecast>& sizes =
        rows.emplace_back(foresee_cut(context, job, *trunk, calibration)).forecast;
    if (sizes && sizes->trunk_entries > std::max(kUsualMaxEntries, sizes->largest_subgame)) break;
    entries_so_far += sizes ? sizes->game.plan_entries : kMostMeasured;
    depth = saves_work ? steps.next() : depth + 1;
  }
  // What is wrong at every depth is wrong with the job.
  if (std::ranges::none_of(rows, [](const CutForecast& row) { return row.forecast.has_value(); }))
    throw InputError(
        fmt::format("{}: no cut will do: {}", job.file.string(), rows.back().obstacle));
  return rows;
}

}  // namespace efce
