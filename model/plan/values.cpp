#include "model/plan/values.hpp"

#include <algorithm>

namespace efce {
namespace {

/// Adds the region's leaves to `obey`, and passes values up through its own infosets.
void add_obedience(const Region& region, std::span<const double> leaf_reach, Player player,
                   std::span<double> obey) {
  for (const auto i : indices(region.leaves.size())) {
    obey[region.leaves[i].sequences[player]] += region.leaves[i].payoffs[player] * leaf_reach[i];
  }
  const SequenceTree& tree = region.trees[player];
  for (const Infoset infoset : tree.infosets_below(kEmptySequence).reversed()) {
    if (!tree[infoset].own) continue;
    for (const Sequence sequence : tree[infoset].sequences()) {
      obey[tree[infoset].parent] += obey[sequence];
    }
  }
}

/// The same for a player who deviates at `top`, laid out as by `deviation_values`.
void add_deviations(const Region& region, std::span<const double> table, Player player, Infoset top,
                    RowFinder& rows, std::span<double> deviate) {
  const SequenceTree& tree = region.trees[player];
  const Range<Sequence> sequences = tree.sequences_from(top);
  const std::size_t width = tree[top].actions;
  const auto row = [&](Sequence sequence) {
    return &deviate[(sequence - sequences.first) * width];
  };

  rows.select(top);
  for (const auto i : region.leaves_by_sequence[player].slice(sequences.first, sequences.last)) {
    const Leaf& leaf = region.leaves[i];
    const double payoff = leaf.chance * leaf.payoffs[player];
    if (payoff == 0) continue;
    const Block block = rows.against(leaf.sequences[1 - player]);
    double* values = row(leaf.sequences[player]);
    for (const auto advice : indices(width)) {
      values[advice] += payoff * table[block.at(advice, 0)];
    }
  }
  for (const Infoset infoset : tree.infosets_below(top).reversed()) {
    if (!tree[infoset].own) continue;
    for (const auto advice : indices(width)) {
      double best = -kInfinity;
      for (const Sequence next : tree[infoset].sequences())
        best = std::max(best, row(next)[advice]);
      row(tree[infoset].parent)[advice] += best;
    }
  }
}

void record_gains(const InfosetRecord& infoset, std::span<const double> deviate, Player player,
                  Values& values) {
  for (const auto advice : indices(infoset.actions)) {
    double best = -kInfinity;
    for (const auto action : indices(infoset.actions)) {
      if (action != advice)
        best = std::max(best, deviate[std::size_t{action} * infoset.actions + advice]);
    }
    const Sequence trigger = infoset.sequence(advice);
    values.gain[player][trigger] = best - values.obey[player][trigger];
  }
}

/// Fills in all but the gains. `below(player, sequence)` is what other regions add to obeying.
template <typename Below>
Values evaluate_obedience(const Region& region, std::span<const double> table, const Below& below) {
  Values values;
  std::vector<double> leaf_reach;
  leaf_reach.reserve(region.leaves.size());
  for (const Leaf& leaf : region.leaves) {
    leaf_reach.push_back(leaf.chance * table[region.entry(leaf.sequences)]);
    values.reach += leaf_reach.back();
    values.welfare += (leaf.payoffs[0] + leaf.payoffs[1]) * leaf_reach.back();
  }
  for (const Player player : {0, 1}) {
    for (const Sequence sequence : region.trees[player].sequences()) {
      values.obey[player].push_back(below(player, sequence));
    }
    add_obedience(region, leaf_reach, player, values.obey[player]);
    values.gain[player].assign(values.obey[player].size(), -kInfinity);
  }
  return values;
}

}  // namespace

TrunkSlots::TrunkSlots(const Region& trunk)
    : trunk_(trunk), size_(trunk.trees[0].sequences().size() + trunk.trees[1].sequences().size()) {
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = trunk.trees[player];
    for (const Infoset infoset : tree.infosets()) {
      tables_[player].push_back(size_);
      if (tree[infoset].actions < 2) continue;
      size_ += std::size_t{tree.sequences_from(infoset).size()} * tree[infoset].actions;
    }
  }
}

std::size_t TrunkSlots::of(Player player, Sequence sequence, Sequence trigger) const {
  const SequenceTree& tree = trunk_.trees[player];
  const Infoset top = tree.infoset_of(trigger);
  return tables_[player][top] + std::size_t{sequence - tree[top].first} * tree[top].actions +
         tree.action_of(trigger);
}

Sequence TrunkSlots::in_trunk(const Region& subgame, Player player, Sequence sequence) const {
  const SequenceTree& tree = subgame.trees[player];
  const Infoset infoset = tree[tree.infoset_of(sequence)].in_trunk;
  return trunk_.trees[player][infoset].sequence(tree.action_of(sequence));
}

void add_contributions(std::span<const Contribution> contributions, std::span<double> sums) {
  for (const auto& [slot, value] : contributions) sums[slot] += value;
}

Values evaluate_subgame(const Region& subgame, std::span<const double> table,
                        const TrunkSlots& slots) {
  Values values = evaluate_obedience(subgame, table, [](Player, Sequence) { return 0.0; });
  const auto contribute = [&](std::size_t slot, double value) {
    if (value != 0) values.contributions.push_back({slot, value});
  };
  std::vector<double> deviate;
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    const auto in_trunk = [&](Sequence local) { return slots.in_trunk(subgame, player, local); };
    for (const Sequence sequence : tree.sequences()) {
      if (tree.owns(sequence)) continue;
      contribute(slots.of(player, in_trunk(sequence)), values.obey[player][sequence]);
    }
    RowFinder rows(subgame, player);
    for (const Infoset top : tree.infosets()) {
      const std::size_t width = tree[top].actions;
      if (width < 2) continue;
      deviate.assign(tree.sequences_from(top).size() * width, 0);
      add_deviations(subgame, table, player, top, rows, deviate);
      if (tree[top].own) {
        record_gains(tree[top], deviate, player, values);
        continue;
      }
      for (const Sequence sequence : tree.sequences_from(top)) {
        if (tree.owns(sequence)) continue;
        for (const auto advice : indices(width)) {
          contribute(slots.of(player, in_trunk(sequence), in_trunk(tree[top].sequence(advice))),
                     deviate[(sequence - tree[top].first) * width + advice]);
        }
      }
    }
  }
  return values;
}

Values evaluate_trunk(const Region& trunk, std::span<const double> table, const TrunkSlots& slots,
                      std::span<double> sums) {
  Values values = evaluate_obedience(trunk, table, [&](Player player, Sequence sequence) {
    return sums[slots.of(player, sequence)];
  });
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = trunk.trees[player];
    std::ranges::copy(values.obey[player], &sums[slots.of(player, kEmptySequence)]);
    RowFinder rows(trunk, player);
    for (const Infoset top : tree.infosets()) {
      if (tree[top].actions < 2) continue;
      const auto deviate = sums.subspan(slots.of(player, tree[top].first, tree[top].first));
      add_deviations(trunk, table, player, top, rows, deviate);
      record_gains(tree[top], deviate, player, values);
    }
  }
  return values;
}

std::vector<double> deviation_values(const Region& subgame, std::span<const double> table,
                                     Player player, Infoset top) {
  const SequenceTree& tree = subgame.trees[player];
  std::vector<double> deviate(std::size_t{tree.sequences_from(top).size()} * tree[top].actions);
  RowFinder rows(subgame, player);
  add_deviations(subgame, table, player, top, rows, deviate);
  return deviate;
}

void accumulate_totals(const SequenceTree& tree, std::span<const double> gains,
                       std::span<double> totals) {
  for (const Infoset infoset : tree.infosets_below(kEmptySequence).reversed()) {
    if (!tree[infoset].own) continue;
    for (const Sequence sequence : tree[infoset].sequences()) {
      totals[tree[infoset].parent] += std::max(gains[sequence], totals[sequence]);
    }
  }
}

std::vector<Contribution> subgame_totals(const Region& subgame, const TrunkSlots& slots,
                                         const PerPlayer<std::vector<double>>& gains) {
  std::vector<Contribution> contributions;
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    std::vector<double> totals(tree.sequences().size());
    accumulate_totals(tree, gains[player], totals);
    for (const Sequence sequence : tree.sequences()) {
      if (tree.owns(sequence) || totals[sequence] == 0) continue;
      contributions.push_back(
          {slots.of(player, slots.in_trunk(subgame, player, sequence)), totals[sequence]});
    }
  }
  return contributions;
}

std::vector<double> trunk_totals(const Region& trunk, const TrunkSlots& slots, Player player,
                                 std::span<const double> gains, std::span<const double> sums) {
  const auto below = sums.subspan(slots.of(player, kEmptySequence), gains.size());
  std::vector<double> totals(below.begin(), below.end());
  accumulate_totals(trunk.trees[player], gains, totals);
  return totals;
}

}  // namespace efce
