#include "pipeline/job/packing.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "pipeline/threads/dispatcher.hpp"

namespace efce {
namespace {

/// Up to this many subgames each has a shard of its own. Beyond it a batch aims at this fraction of
/// all the entries, which gives twice as many shards at most, unless batches would be too large
/// to share out well.
constexpr std::int64_t kShards = 480;
constexpr std::int64_t kBatchEntries = 1'000'000;
/// Even the smallest subgame takes as long as this many entries.
constexpr std::int64_t kOverheadEntries = 100;

}  // namespace

std::int64_t size_of(const SubgameOutline& subgame) { return subgame.entries + subgame.flows; }

std::int64_t work_of(const SubgameOutline& subgame) { return size_of(subgame) + kOverheadEntries; }

void assign_shards(std::span<SubgameOutline> subgames) {
  std::int64_t total = 0;
  for (const SubgameOutline& subgame : subgames) total += work_of(subgame);
  const std::int64_t target =
      std::ssize(subgames) <= kShards ? 0 : std::min(total / kShards, kBatchEntries);
  std::int64_t shard = -1;
  std::int64_t filled = target;
  for (SubgameOutline& subgame : subgames) {
    if (filled >= target || size_of(subgame) >= target) {
      ++shard;
      filled = 0;
    }
    subgame.shard = shard;
    filled += work_of(subgame);
  }
}

std::vector<std::int64_t> all_shards(const Outline& outline) {
  std::vector<std::int64_t> shards(outline.shards().size());
  std::iota(shards.begin(), shards.end(), 0);
  return shards;
}

std::vector<std::size_t> shards_of_part(const Outline& outline, std::size_t part,
                                        std::size_t parts) {
  std::vector<Cost> costs(outline.shards().size(), {.work = 0});
  for (const SubgameOutline& subgame : outline.subgames) {
    costs[subgame.shard].work += work_of(subgame);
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

}  // namespace efce
