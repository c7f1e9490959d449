#include "solvers/spaces/advised_situations.hpp"

#include <algorithm>

namespace efce {

AdvisedSituations::AdvisedSituations(const Region& region, const SituationLayout& layout,
                                     Range<Entry> entries)
    : layout_(layout), advice_(region.trees.size()) {
  for (const Player player : region.players()) {
    const std::size_t sequences = region.trees[player].sequences().size();
    entries_.push_back(JaggedArray<Entry>::collect(sequences, [&](const auto& put) {
      stop_point();
      for (const Entry entry : entries) put(layout.situation(entry)[player], entry);
    }));
  }
}

void AdvisedSituations::select(const Frontier& frontier, Frontier::Id infoset) {
  mover_ = frontier.player_of(infoset);
  for (auto& sequences : advice_) sequences.clear();
  frontier.for_each_advice(
      infoset, [&](Player player, Sequence sequence) { advice_[player].push_back(sequence); });
}

std::span<const Entry> AdvisedSituations::find(Sequence action) {
  found_.clear();
  branches_.assign(1, {entries_[mover_][action]});
  for (std::size_t next = 0; next < branches_.size(); ++next) {
    std::span<const Entry> left = branches_[next].entries;
    const Player player = branches_[next].player + (branches_[next].player == mover_ ? 1 : 0);
    if (player == std::ssize(advice_)) {
      found_.insert(found_.end(), left.begin(), left.end());
      continue;
    }
    const auto sequence_of = [&](Entry entry) { return layout_.situation(entry)[player]; };
    for (const Sequence advised : advice_[player]) {
      if (left.empty()) break;
      if (advised < sequence_of(left.front())) continue;
      const auto same = std::ranges::equal_range(left, advised, std::less{}, sequence_of);
      if (!same.empty()) branches_.push_back({{same.begin(), same.end()}, player + 1});
      left = {same.end(), left.end()};
    }
  }
  return found_;
}

}  // namespace efce
