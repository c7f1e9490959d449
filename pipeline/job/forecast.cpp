#include "pipeline/job/forecast.hpp"

#include <algorithm>

#include "pipeline/threads/failure.hpp"

namespace efce {

Forecast forecast_apart(const PreparedJob& prepared, std::span<const Capacity> ranks) {
  const Outline& outline = prepared.outline;
  std::vector<Cost> costs;
  for (const auto batch : outline.shards()) costs.push_back(refining_cost(prepared, batch));
  const std::int64_t resident = resident_memory(prepared, ranks);
  const std::int64_t concluding = concluding_memory(prepared, ranks);
  Forecast result{.game = prepared.size(),
                  .subgames = std::ssize(outline.subgames),
                  .shards = std::ssize(costs),
                  .trunk_entries = prepared.trunk().layout.entries(),
                  .threads = ranks.front().threads,
                  .peak_memory = concluding,
                  .least_memory = concluding,
                  .misfit = Failure::of([&] { check_memory(prepared, ranks); }).message};
  for (const SubgameOutline& subgame : outline.subgames) {
    result.largest_subgame = std::max(result.largest_subgame, subgame.entries);
    result.flows += subgame.flows;
    result.grown += subgame.diagram_use == DiagramUse::kFull ? 0 : 1;
    result.most_flows = std::max(result.most_flows, subgame.flows);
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
  // A list of situations is compressed to about a byte for each sequence.
  const std::int64_t players = std::ssize(outline.size.players);
  const std::int64_t entry_bytes = 8 + (has_pairs(players) ? 0 : players);
  result.disk = entry_bytes * outline.size.plan_entries + 6 * total_sequences(outline.size) +
                36'000 * (result.shards + 2);
  return result;
}

}  // namespace efce
