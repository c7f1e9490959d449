#include "pipeline/threads/dispatcher.hpp"

#include <algorithm>
#include <numeric>

namespace efce {

std::vector<std::size_t> largest_first(std::span<const Cost> costs) {
  std::vector<std::size_t> order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](std::size_t task) { return costs[task].work; });
  return order;
}

Dispatcher::Dispatcher(std::span<const Cost> costs, std::span<const Capacity> ranks)
    : costs_(costs), ranks_(ranks), free_(ranks.size(), {0, 0}) {
  for (const std::size_t task : largest_first(costs)) waiting_.emplace(waiting_.size(), task);
  for (int rank = 0; rank < std::ssize(ranks); ++rank) {
    change(rank, ranks[rank].threads, ranks[rank].memory);
    most_memory_ = std::max(most_memory_, ranks[rank].memory);
  }
}

std::optional<Dispatcher::Assignment> Dispatcher::next() {
  std::int64_t too_little = -1;
  for (const auto& idle : idle_) {
    const int rank = idle.second;
    const bool takes_any =
        free_[rank].threads == ranks_[rank].threads && ranks_[rank].memory == most_memory_;
    if (!takes_any && free_[rank].memory <= too_little) continue;
    const auto found = std::ranges::find_if(waiting_, [&](const auto& waiting) {
      return takes_any || costs_[waiting.second].memory <= free_[rank].memory;
    });
    if (found == waiting_.end()) {
      too_little = free_[rank].memory;
      if (waiting_.empty()) break;
      continue;
    }
    const std::size_t task = found->second;
    waiting_.erase(found);
    running_.insert(task);
    change(rank, -1, -costs_[task].memory);
    return Assignment{rank, task};
  }
  return {};
}

void Dispatcher::finish(const Assignment& assignment) {
  running_.erase(assignment.task);
  change(assignment.rank, 1, costs_[assignment.task].memory);
}

void Dispatcher::change(int rank, int threads, std::int64_t memory) {
  Capacity& free = free_[rank];
  idle_.erase({-free.threads, rank});
  free = {free.threads + threads, free.memory + memory};
  if (free.threads > 0) idle_.emplace(-free.threads, rank);
}

std::vector<int> share_threads(int threads, std::span<const std::int64_t> works) {
  std::vector<int> shares(works.size(), 1);
  for (auto spare = threads - std::ssize(works); spare > 0 && !works.empty(); --spare) {
    std::size_t neediest = 0;
    for (std::size_t i = 1; i < works.size(); ++i) {
      if (works[i] * shares[neediest] > works[neediest] * shares[i]) neediest = i;
    }
    ++shares[neediest];
  }
  return shares;
}

}  // namespace efce
