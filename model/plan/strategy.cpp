#include "model/plan/strategy.hpp"

#include <algorithm>

namespace efce {

void StrategyBuilder::add(const Region& subgame, std::span<const double> table) {
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    std::vector<double> reach(tree.sequences().size());
    add_own(subgame, table, player, reach);
    for (const Sequence sequence : tree.sequences()) {
      if (!tree.owns(sequence))
        in_subgames_[slots_.of(subgame, player, sequence)] += reach[sequence];
    }
  }
}

Strategies StrategyBuilder::finish(const Region& trunk, std::span<const double> table) && {
  for (const Player player : {0, 1})
    add_own(trunk, table, player,
            std::span(in_subgames_).subspan(slots_.of(player, kEmptySequence)));
  return std::move(strategies_);
}

void StrategyBuilder::add_own(const Region& region, std::span<const double> table, Player player,
                              std::span<double> reach) {
  const auto entry = [&](Sequence own, Sequence other) {
    return std::max(0.0, table[region.entry(player, own, other)]);
  };
  for (const Leaf& leaf : region.leaves) {
    const Sequence own = leaf.sequences[player];
    reach[own] += leaf.chance * entry(own, leaf.sequences[1 - player]);
  }
  const SequenceTree& tree = region.trees[player];
  sum_upwards(tree, reach);

  for (const Infoset infoset : tree.infosets_below(kEmptySequence)) {
    const InfosetRecord& record = tree[infoset];
    if (!record.own) continue;
    InfosetAdvice& advice = strategies_[player][record.number];
    for (const Sequence sequence : record.sequences()) advice.reach += reach[sequence];
    double total = 0;
    for (const Sequence sequence : record.sequences()) {
      total += advice.probabilities.emplace_back(
          advice.reach > 0 ? reach[sequence] : entry(sequence, kEmptySequence));
    }
    if (total == 0) advice.probabilities.clear();
    for (double& probability : advice.probabilities) probability /= total;
  }
}

}  // namespace efce
