#include "pipeline/run/sizing.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "efce/error.hpp"

namespace efce {
namespace {

/// Up to this many subgames each has a shard of its own. Beyond it a batch aims at this part of
/// all the entries, which gives twice as many shards at most, unless batches would be too large
/// to share out well.
constexpr std::int64_t kShards = 480;
constexpr std::int64_t kBatchEntries = 1'000'000;
/// Even the smallest subgame takes as long as this many entries.
constexpr std::int64_t kOverheadEntries = 100;

/// The program, its libraries and MPI.
constexpr std::int64_t kProgramBytes = 30'000'000;

std::int64_t region_memory(const SubgameOutline& subgame) {
  return 3 * subgame.entries + 50 * subgame.leaves + 60 * subgame.sequences;
}

Cost batch_cost(const Study& study, Range<std::uint32_t> batch, std::int64_t bytes_per_entry,
                std::int64_t held_per_entry) {
  Cost cost{0, 0, batch.size()};
  std::int64_t entries = 0;
  for (const auto index : batch) {
    const SubgameOutline& subgame = study.prepared.subgames[index];
    cost.work += subgame.entries + kOverheadEntries;
    cost.memory = std::max(cost.memory, region_memory(subgame) + bytes_per_entry * subgame.entries);
    entries += subgame.entries;
  }
  cost.memory = std::max(cost.memory, held_per_entry * entries);
  return cost;
}

}  // namespace

void assign_shards(std::span<SubgameOutline> subgames) {
  std::int64_t total = 0;
  for (const SubgameOutline& subgame : subgames) total += subgame.entries + kOverheadEntries;
  const std::int64_t target =
      std::ssize(subgames) <= kShards ? 0 : std::min(total / kShards, kBatchEntries);
  std::int64_t shard = -1;
  std::int64_t filled = target;
  for (SubgameOutline& subgame : subgames) {
    if (filled >= target || subgame.entries >= target) {
      ++shard;
      filled = 0;
    }
    subgame.shard = shard;
    filled += subgame.entries + kOverheadEntries;
  }
}

std::vector<std::size_t> shards_of_part(const Prepared& prepared, std::size_t part,
                                        std::size_t parts) {
  std::vector<Cost> costs(prepared.shards().size(), {.work = 0});
  for (const SubgameOutline& subgame : prepared.subgames) {
    costs[subgame.shard].work += subgame.entries + kOverheadEntries;
  }
  std::set<std::pair<std::int64_t, std::size_t>> loads;
  for (std::size_t i = 0; i < std::min(parts, costs.size()); ++i) loads.emplace(0, i);
  std::vector<std::size_t> own;
  for (const std::size_t shard : largest_first(costs)) {
    const auto [load, lightest] = loads.extract(loads.begin()).value();
    loads.emplace(load + costs[shard].work, lightest);
    if (lightest == part) own.push_back(shard);
  }
  std::ranges::sort(own);
  return own;
}

std::int64_t resident_memory(const Study& study) {
  const Region& trunk = study.trunk();
  const SubgameOutline outline{trunk.layout.entries(), std::ssize(trunk.leaves),
                               static_cast<std::int64_t>(study.slots.sequence_slots())};
  return kProgramBytes + region_memory(outline) + 8 * outline.entries +
         24 * static_cast<std::int64_t>(study.slots.size()) +
         100 * std::ssize(study.prepared.roots);
}

Cost refining_cost(const Study& study, Range<std::uint32_t> batch) {
  return batch_cost(study, batch, 70, 30);
}

Cost validating_cost(const Study& study, Range<std::uint32_t> batch) {
  return batch_cost(study, batch, 10, 0);
}

void check_memory(const Study& study, std::span<const std::size_t> shards,
                  std::span<const Capacity> ranks) {
  const std::int64_t allowed = std::ranges::max(ranks, {}, &Capacity::memory).memory;
  const auto batches = study.prepared.shards();
  const auto need = [&](std::size_t shard) {
    return resident_memory(study) + refining_cost(study, batches[shard]).memory;
  };
  const auto worst = std::ranges::max_element(shards, {}, need);
  if (worst == shards.end() || need(*worst) <= allowed) return;
  const auto& subgames = study.prepared.subgames;
  const auto largest = std::ranges::max_element(subgames.begin() + batches[*worst].first,
                                                subgames.begin() + batches[*worst].last, {},
                                                &SubgameOutline::entries);
  throw InputError(fmt::format(
      "{} has {} entries and needs about {} of memory, but a rank may use {}: {}, or give each "
      "rank more memory",
      study.inputs.whole_game ? "the game" : fmt::format("subgame {}", largest - subgames.begin()),
      largest->entries, bytes_text(need(*worst)), bytes_text(allowed),
      study.inputs.whole_game ? "refine it with `efce run`" : "cut deeper"));
}

void check_memory(const Study& study, std::span<const Capacity> ranks) {
  std::vector<std::size_t> shards(study.prepared.shards().size());
  std::iota(shards.begin(), shards.end(), 0);
  check_memory(study, shards, ranks);
}

Forecast forecast(const Study& study, std::span<const Capacity> ranks) {
  const Prepared& prepared = study.prepared;
  std::vector<Cost> costs;
  for (const auto batch : prepared.shards()) costs.push_back(refining_cost(study, batch));
  const std::int64_t resident = resident_memory(study);
  Forecast result{prepared.size,
                  std::ssize(prepared.subgames),
                  std::ssize(costs),
                  study.trunk().layout.entries(),
                  0,
                  ranks.front().threads,
                  resident,
                  resident};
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
  result.disk = 8 * prepared.size.plan_entries + 10 * sequences + 40'000 * (result.shards + 2);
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
