#include "model/size/census.hpp"

namespace efce {

Census Census::of(const Region& region) {
  Census census;
  census.counts_.leaves = static_cast<std::int64_t>(region.leaves.size());
  census.counts_.has_chance = region.has_chance;
  census.counts_.plan_entries = region.layout.own_entries();
  census.counts_.players.resize(region.trees.size());
  census.payoffs_.resize(region.trees.size());
  for (const Player player : region.players()) {
    for (const Infoset infoset : region.trees[player].infosets()) {
      const InfosetRecord& record = region.trees[player][infoset];
      if (record.own) census.counts_.players[player].sequences += record.actions;
    }
    for (const Leaf leaf : region.leaves) census.payoffs_[player].add(leaf.payoffs[player]);
  }
  return census;
}

Census& Census::operator+=(const Census& other) {
  payoffs_.resize(std::max(payoffs_.size(), other.payoffs_.size()));
  counts_.players.resize(payoffs_.size());
  for (const Player player : players_of(other.payoffs_)) {
    counts_.players[player].sequences += other.counts_.players[player].sequences;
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
