#include "pipeline/ranks/placement.hpp"

#include <algorithm>
#include <tuple>

#include "base/index.hpp"

namespace efce {

Placement place_tasks(std::span<const Cost> costs, std::span<const Capacity> ranks) {
  Placement placement{std::vector<int>(costs.size()),
                      std::vector<Cost>(ranks.size(), {.work = 0, .items = 0})};
  const auto give = [&](std::size_t task, std::size_t rank) {
    placement.ranks[task] = static_cast<int>(rank);
    Cost& load = placement.loads[rank];
    load = {load.work + costs[task].work, load.memory + costs[task].memory,
            load.items + costs[task].items};
  };
  give(0, 0);
  for (const std::size_t task : largest_first(costs)) {
    if (task == 0) continue;
    const auto drawback = [&](std::size_t rank) {
      const Cost& load = placement.loads[rank];
      return std::tuple(
          std::max<std::int64_t>(0, load.memory + costs[task].memory - ranks[rank].memory),
          static_cast<double>(load.work + costs[task].work) / ranks[rank].threads);
    };
    std::size_t best = 0;
    for (const auto rank : indices(ranks.size())) {
      if (drawback(rank) < drawback(best)) best = rank;
    }
    give(task, best);
  }
  return placement;
}

}  // namespace efce
