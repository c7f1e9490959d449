#include "model/plan/strategy.hpp"

#include <algorithm>

namespace efce {

void StrategyBuilder::add(const Region& subgame, std::span<const double> table) {
  const auto marginals = subgame.marginals(table);
  for (const Player player : subgame.players()) {
    const SequenceTree& tree = subgame.trees[player];
    std::vector<double> reach(tree.sequences().size());
    add_own(subgame, table, player, marginals[player], reach);
    for (const Sequence sequence : tree.sequences()) {
      if (!tree.owns(sequence))
        in_subgames_[slots_.of(subgame, player, sequence)] += reach[sequence];
    }
  }
}

Strategies StrategyBuilder::finish(const Region& trunk, std::span<const double> table) && {
  const auto marginals = trunk.marginals(table);
  for (const Player player : trunk.players())
    add_own(trunk, table, player, marginals[player],
            std::span(in_subgames_).subspan(slots_.of(player, kEmptySequence)));
  return std::move(strategies_);
}

void StrategyBuilder::add_own(const Region& region, std::span<const double> table, Player player,
                              std::span<const double> marginals, std::span<double> reach) {
  for (const Leaf leaf : region.leaves)
    reach[leaf.sequences[player]] +=
        leaf.chance * std::max(0.0, table[region.entry(leaf.sequences)]);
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
          advice.reach > 0 ? reach[sequence] : std::max(0.0, marginals[sequence]));
    }
    if (total == 0) advice.probabilities.clear();
    for (double& probability : advice.probabilities) probability /= total;
  }
}

}  // namespace efce
