#include "model/size/census.hpp"

namespace efce {

Census Census::of(const Region& region) {
  Census census;
  census.counts_.leaves = std::ssize(region.leaves);
  census.counts_.has_chance = region.has_chance;
  census.counts_.plan_entries = region.layout.own_entries();
  for (const Player player : {0, 1}) {
    for (const Infoset infoset : region.trees[player].infosets()) {
      const InfosetRecord& record = region.trees[player][infoset];
      if (record.own) census.counts_.sequences[player] += record.actions;
    }
    for (const Leaf& leaf : region.leaves) census.payoffs_[player].add(leaf.payoffs[player]);
  }
  return census;
}

Census& Census::operator+=(const Census& other) {
  for (const Player player : {0, 1}) {
    counts_.sequences[player] += other.counts_.sequences[player];
    payoffs_[player] += other.payoffs_[player];
  }
  counts_.leaves += other.counts_.leaves;
  counts_.plan_entries += other.counts_.plan_entries;
  counts_.has_chance = counts_.has_chance || other.counts_.has_chance;
  return *this;
}

GameSize Census::size() const {
  GameSize size = counts_;
  const PayoffScale found = payoff_scale();
  size.payoff_range = found.range;
  size.payoff_scale = found.scale;
  return size;
}

}  // namespace efce
