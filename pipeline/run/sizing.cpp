#include "pipeline/run/sizing.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "pipeline/run/packing.hpp"
#include "solvers/footprint.hpp"

namespace efce {
namespace {

/// The program and its libraries, and what MPI adds if there are several ranks.
constexpr std::int64_t kProgramBytes = 28'000'000;
constexpr std::int64_t kMpiBytes = 10'000'000;

/// Without a trial, for each entry and payoff term. Most games come within a factor of two.
constexpr double kUsualRegretBytes = 55;
constexpr double kUsualLpBytes = 85;
/// A smaller subgame takes less than the program does, and a larger one takes too long to try.
constexpr std::int64_t kLeastTrialSize = 50'000;
constexpr std::int64_t kMostTrialSize = 12'000'000;

/// Of a region and one table.
std::int64_t region_memory(const SubgameOutline& subgame) {
  return 10 * subgame.entries + 40 * subgame.leaves + 60 * subgame.sequences;
}

std::int64_t circuit_size(const SubgameOutline& subgame) {
  return subgame.entries + subgame.payoff_terms;
}

std::int64_t trunk_memory(const Study& study) {
  const Region& trunk = study.trunk();
  const SubgameOutline outline{trunk.layout.entries(), std::ssize(trunk.leaves),
                               static_cast<std::int64_t>(study.slots.sequence_slots())};
  return region_memory(outline) + 24 * static_cast<std::int64_t>(study.slots.size()) +
         100 * std::ssize(study.prepared.roots);
}

/// Of the leader at the end, when it has the trunk's table twice more to write the result.
std::int64_t concluding_memory(const Study& study, std::span<const Capacity> ranks) {
  return resident_memory(study, ranks) + 18 * std::int64_t{study.trunk().layout.entries()} +
         400 * std::ssize(study.prepared.subgames);
}

[[noreturn]] void refuse(std::string_view part, std::int64_t entries, std::int64_t need,
                         std::int64_t allowed, std::string_view advice) {
  throw InputError(fmt::format(
      "{} has {} entries and needs about {} of memory, but a rank may use {}: {}, or give each "
      "rank more memory",
      part, entries, bytes_text(need), bytes_text(allowed), advice));
}

[[noreturn]] void refuse_trunk(const Study& study, std::int64_t need, std::int64_t allowed) {
  refuse("the trunk", study.trunk().layout.entries(), need, allowed, "cut less deep");
}

/// `extra(subgame)` is what working on it takes besides its region.
template <typename Extra>
Cost batch_cost(const Study& study, Range<std::uint32_t> batch, const Extra& extra) {
  Cost cost{0, 0, batch.size()};
  for (const auto index : batch) {
    const SubgameOutline& subgame = study.prepared.subgames[index];
    cost.work += work_of(subgame);
    cost.memory = std::max(cost.memory, region_memory(subgame) + extra(subgame));
  }
  return cost;
}

}  // namespace

void calibrate_memory(const Study& study, const Capacity& capacity, Prepared& prepared) {
  prepared.regret_bytes = kUsualRegretBytes;
  prepared.lp_bytes = kUsualLpBytes;
  const std::int64_t most = std::min(kMostTrialSize, (capacity.memory - kProgramBytes) / 100);
  const auto trial_size = [&](const SubgameOutline& subgame) {
    return circuit_size(subgame) <= most ? circuit_size(subgame) : 0;
  };
  const auto chosen = std::ranges::max_element(prepared.subgames, {}, trial_size);
  if (chosen == prepared.subgames.end() || trial_size(*chosen) < kLeastTrialSize) return;

  // A dry run has no bounds, and the circuit's size hardly depends on them.
  const std::vector<double> no_slack(study.slots.size());
  const Job& job = study.job();
  const Footprint footprint = measure_footprint(
      {study.cut.subgame(chosen - prepared.subgames.begin()), *study.inputs.blueprint, study.slots,
       no_slack, job.safety.bounds, study.inputs.whole_game, prepared.size.payoff_scale},
      {job.safety.tolerance, job.solver.tolerance, job.solver.objective});
  prepared.regret_bytes = footprint.regret / static_cast<double>(circuit_size(*chosen));
  prepared.lp_bytes = footprint.lp / static_cast<double>(circuit_size(*chosen));
}

std::int64_t resident_memory(const Study& study, std::span<const Capacity> ranks) {
  return kProgramBytes + (ranks.size() > 1 ? kMpiBytes : 0) + trunk_memory(study);
}

Cost refining_cost(const Study& study, Range<std::uint32_t> batch) {
  const SolverSettings& solver = study.job().solver;
  const bool is_regret = solver.method == Method::kRegret || solver.objective == Objective::kNone;
  const double bytes = is_regret ? study.prepared.regret_bytes : study.prepared.lp_bytes;
  Cost cost = batch_cost(study, batch, [&](const SubgameOutline& subgame) {
    return static_cast<std::int64_t>(bytes * static_cast<double>(circuit_size(subgame)));
  });
  // While a shard is written, its batch is in memory up to three times.
  cost.memory = std::max(cost.memory, 30 * cost.work);
  return cost;
}

Cost validating_cost(const Study& study, Range<std::uint32_t> batch) {
  return batch_cost(study, batch, [](const SubgameOutline& subgame) {
    return 8 * subgame.entries + 100 * subgame.sequences;
  });
}

std::int64_t playing_memory(const SubgameOutline& subgame) {
  constexpr std::int64_t kOverhead = 2000;
  return region_memory(subgame) + 40 * subgame.sequences + kOverhead;
}

std::int64_t room_for_playing(const Study& study, const Capacity& capacity, bool solves) {
  // The games of one batch of a simulation.
  constexpr std::int64_t kBatchBytes = 10'000'000;
  std::int64_t working = 0;
  for (const auto batch : study.prepared.shards())
    working = std::max(working, (solves ? refining_cost : validating_cost)(study, batch).memory);
  const std::int64_t room = capacity.memory - resident_memory(study, {&capacity, 1}) -
                            trunk_memory(study) - kBatchBytes - working;
  // Freed subgames leave gaps that later ones do not quite fill.
  return room / 4 * 3;
}

void check_memory(const Study& study, std::span<const std::size_t> shards,
                  std::span<const Capacity> ranks) {
  const std::int64_t allowed = std::ranges::max(ranks, {}, &Capacity::memory).memory;
  const auto batches = study.prepared.shards();
  const auto own = [&](std::size_t shard) { return refining_cost(study, batches[shard]).memory; };
  const auto worst = std::ranges::max_element(shards, {}, own);
  if (worst == shards.end()) return;
  const std::int64_t need = resident_memory(study, ranks) + own(*worst);
  if (need <= allowed) return;
  if (trunk_memory(study) > std::max(own(*worst), kProgramBytes))
    refuse_trunk(study, concluding_memory(study, ranks), allowed);
  const auto& subgames = study.prepared.subgames;
  const auto largest = std::ranges::max_element(subgames.begin() + batches[*worst].first,
                                                subgames.begin() + batches[*worst].last, {},
                                                &SubgameOutline::entries);
  if (study.inputs.whole_game)
    refuse("the game", largest->entries, need, allowed, "refine it with `efce run`");
  refuse(fmt::format("subgame {}", largest - subgames.begin()), largest->entries, need, allowed,
         "cut deeper");
}

void check_memory(const Study& study, std::span<const Capacity> ranks) {
  std::vector<std::size_t> shards(study.prepared.shards().size());
  std::iota(shards.begin(), shards.end(), 0);
  check_memory(study, shards, ranks);
  const std::int64_t need = concluding_memory(study, ranks);
  if (need > ranks.front().memory) refuse_trunk(study, need, ranks.front().memory);
}

Forecast forecast(const Study& study, std::span<const Capacity> ranks) {
  const Prepared& prepared = study.prepared;
  std::vector<Cost> costs;
  for (const auto batch : prepared.shards()) costs.push_back(refining_cost(study, batch));
  const std::int64_t resident = resident_memory(study, ranks);
  const std::int64_t concluding = concluding_memory(study, ranks);
  Forecast result{study.size(),
                  std::ssize(prepared.subgames),
                  std::ssize(costs),
                  study.trunk().layout.entries(),
                  0,
                  ranks.front().threads,
                  concluding,
                  concluding};
  for (const SubgameOutline& subgame : prepared.subgames) {
    result.largest_subgame = std::max(result.largest_subgame, subgame.entries);
  }
  for (const Cost& cost : costs)
    result.least_memory = std::max(result.least_memory, resident + cost.memory);

  // The largest tasks go first, so the peak is in what the dispatcher hands out at the start.
  std::vector<Capacity> free(ranks.begin(), ranks.end());
  for (Capacity& capacity : free) capacity.memory -= resident;
  std::vector<std::int64_t> held(ranks.size(), resident);
  for (Dispatcher dispatcher(costs, free); const auto next = dispatcher.next();) {
    result.peak_memory = std::max(result.peak_memory, held[next->rank] += costs[next->task].memory);
  }
  const std::int64_t sequences = prepared.size.sequences[0] + prepared.size.sequences[1];
  result.disk = 8 * prepared.size.plan_entries + 6 * sequences + 36'000 * (result.shards + 2);
  return result;
}

std::string bytes_text(std::int64_t bytes) {
  auto size = static_cast<double>(bytes);
  for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
    if (size < 999.5) return fmt::format("{:.3g} {}", size, unit);
    size /= 1000;
  }
  return fmt::format("{:.0f} PB", size);
}

}  // namespace efce
