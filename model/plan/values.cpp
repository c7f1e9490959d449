#include "model/plan/values.hpp"

#include <algorithm>
#include <utility>

#include "base/stop_point.hpp"
#include "model/decomposition/row_finder.hpp"

namespace efce {
namespace {

/// Adds the region's leaves to `obey` and `reached`, and passes both up through its own infosets.
void add_obedience(const Region& region, std::span<const double> leaf_reach, Player player,
                   Values& values) {
  for (const auto i : indices(region.leaves.size())) {
    const Leaf leaf = region.leaves[i];
    values.obey[player][leaf.sequences[player]] += region.payoff_at(leaf, player) * leaf_reach[i];
    values.reached[player][leaf.sequences[player]] += leaf_reach[i];
  }
  sum_upwards(region.trees[player], values.obey[player]);
  sum_upwards(region.trees[player], values.reached[player]);
}

/// Does what `add_obedience` does, for a player who deviates at one infoset's triggers.
/// `values_at(sequence)` points to that sequence's value for each of the triggers in turn.
template <typename ValuesAt>
void add_deviations(const Region& region, std::span<const double> table, Player player,
                    std::span<const Trigger> triggers, RowFinder& rows, const ValuesAt& values_at) {
  const SequenceTree& tree = region.trees[player];
  const Infoset top = triggers.front().infoset;
  const Range<Sequence> sequences = tree.sequences_from(top);

  select_rows(rows, triggers);
  for (const auto i : region.leaves_by_sequence[player].slice(sequences.first, sequences.last)) {
    stop_point();
    const Leaf leaf = region.leaves[i];
    const double payoff = leaf.chance * region.payoff_at(leaf, player);
    if (payoff == 0) continue;
    const RowFinder::Rows entries = rows.against(leaf.sequences);
    double* values = values_at(leaf.sequences[player]);
    for (const auto trigger : indices(triggers.size())) {
      values[trigger] += payoff * table[entries[trigger]];
    }
  }
  for (const Infoset infoset : tree.infosets_below(top).reversed()) {
    if (!tree[infoset].own) continue;
    for (const auto trigger : indices(triggers.size())) {
      double best = -kInfinity;
      for (const Sequence next : tree[infoset].sequences())
        best = std::max(best, values_at(next)[trigger]);
      values_at(tree[infoset].parent)[trigger] += best;
    }
  }
}

/// The `values_at` of an array that is laid out as by `deviation_values`.
auto in_order(std::span<double> deviate, const SequenceTree& tree,
              std::span<const Trigger> triggers) {
  return [deviate, first = tree[triggers.front().infoset].first, count = triggers.size()](
             Sequence sequence) { return &deviate[(sequence - first) * count]; };
}

/// For each sequence, and once more for the end, counts the earlier sequences that have a value in
/// the subgame. The subgame's own all have one, and a borrowed one has if a leaf or an infoset of
/// the subgame follows it directly. A wide trunk infoset has few such actions, and the rest would
/// take quadratic time in every subgame.
std::vector<std::uint32_t> number_valued_sequences(const Region& subgame, Player player) {
  const SequenceTree& tree = subgame.trees[player];
  std::vector<std::uint32_t> numbers{0};
  numbers.reserve(tree.sequences().size() + 1);
  for (const Sequence sequence : tree.sequences()) {
    bool has_value = tree.owns(sequence) || !subgame.leaves_by_sequence[player][sequence].empty();
    for (const Infoset child : tree.children(sequence)) has_value = has_value || tree[child].own;
    numbers.push_back(numbers.back() + (has_value ? 1 : 0));
  }
  return numbers;
}

void record_gains(const InfosetRecord& infoset, std::span<const Trigger> triggers,
                  std::span<const double> deviate, Player player, Values& values) {
  for (const Trigger& trigger : triggers) {
    double best = -kInfinity;
    for (const auto action : indices(infoset.actions)) {
      if (trigger.allows(infoset.sequence(action)))
        best = std::max(best, deviate[action * triggers.size() + trigger.index]);
    }
    values.gain[player][trigger.id] = best - sum_obeyed(trigger, values.obey[player]);
  }
}

/// Fills in all but the gains. `below(player, sequence)` is what other regions add to obeying.
template <typename Below>
Values evaluate_obedience(const Region& region, std::span<const double> table,
                          const WelfareWeights& weights, const Below& below) {
  const ByPlayer<std::vector<double>> empty(region.trees.size());
  Values values{.obey = empty, .reached = empty, .gain = empty};
  std::vector<double> leaf_reach;
  leaf_reach.reserve(region.leaves.size());
  for (const Leaf leaf : region.leaves) {
    leaf_reach.push_back(leaf.chance * table[region.entry(leaf.sequences)]);
    values.reach += leaf_reach.back();
    const auto payoff = [&](Player player) { return region.payoff_at(leaf, player); };
    values.centred_welfare += weights.welfare(region.players(), payoff) * leaf_reach.back();
  }
  values.welfare = values.centred_welfare + values.reach * weights.welfare(region.offsets);
  for (const Player player : region.players()) {
    for (const Sequence sequence : region.trees[player].sequences()) {
      values.obey[player].push_back(below(player, sequence));
    }
    values.reached[player].resize(values.obey[player].size());
    add_obedience(region, leaf_reach, player, values);
  }
  return values;
}

/// Adds collected(I) of `accumulate_totals` to `total`.
void collect(const SequenceTree& tree, TriggerKinds kinds, Infoset infoset,
             std::span<const double> gains, std::span<const double> totals, double& total) {
  const std::vector<Trigger> triggers = triggers_at(kinds, tree, infoset);
  if (triggers.empty()) {
    for (const Sequence action : tree[infoset].sequences()) total += totals[action];
    return;
  }
  // A trigger before the advice obeys every action, and so stands for all the others.
  for (const Trigger& trigger :
       std::span(triggers).last(triggers.back().excluded ? triggers.size() : 1))
    total += std::max(gains[trigger.id], collected_by_staying(trigger, triggers, gains, totals));
}

}  // namespace

TrunkSlots::TrunkSlots(const Region& trunk, const SafetySettings& safety)
    : trunk_(trunk), mediator_(safety.mediator), tables_(trunk.trees.size()) {
  for (const SequenceTree& tree : trunk.trees)
    first_sequences_.push_back(std::exchange(size_, size_ + tree.sequences().size()));
  for (const Player player : trunk.players()) {
    const SequenceTree& tree = trunk.trees[player];
    kinds_.push_back(TriggerKinds::of(safety, player));
    for (const Infoset infoset : tree.infosets()) {
      tables_[player].push_back({size_, triggers_at(kinds_.back(), tree, infoset).size()});
      size_ += tree.sequences_from(infoset).size() * tables_[player].back().triggers;
    }
  }
}

std::size_t TrunkSlots::in_table(Player player, Infoset top, Sequence sequence,
                                 std::uint32_t trigger) const {
  const TriggerTable& table = tables_[player][top];
  return table.start + (sequence - trunk_.trees[player][top].first) * table.triggers + trigger;
}

void add_contributions(std::span<const Contribution> contributions, std::span<double> sums) {
  for (const auto& [slot, value] : contributions) sums[slot] += value;
}

double welfare_of(const Region& region, std::span<const double> table,
                  const WelfareWeights& weights) {
  return evaluate_obedience(region, table, weights, [](Player, Sequence) { return 0.0; }).welfare;
}

Values evaluate_subgame(const Region& subgame, std::span<const double> table,
                        const TrunkSlots& slots, const WelfareWeights& weights) {
  Values values = evaluate_obedience(subgame, table, weights, [](Player, Sequence) { return 0.0; });
  values.contributions = borrowed_values(subgame, slots, values.obey);
  const auto contribute = [&](std::size_t slot, double value) {
    if (value != 0) values.contributions.push_back({slot, value});
  };
  std::vector<double> deviate;
  for (const Player player : slots.players()) {
    const SequenceTree& tree = subgame.trees[player];
    values.gain[player].assign(count_trigger_ids(slots.triggers(player), tree), -kInfinity);
    RowFinder rows(subgame, player);
    const std::vector<std::uint32_t> numbers = number_valued_sequences(subgame, player);
    for (const Infoset top : tree.infosets()) {
      const std::vector<Trigger> triggers = triggers_at(slots.triggers(player), tree, top);
      if (triggers.empty()) continue;
      const Range<Sequence> sequences = tree.sequences_from(top);
      const auto place_of = [&](std::uint32_t sequence) {
        return (numbers[sequence] - numbers[sequences.first]) * triggers.size();
      };
      deviate.assign(place_of(sequences.last), 0);
      add_deviations(subgame, table, player, triggers, rows,
                     [&](Sequence sequence) { return &deviate[place_of(sequence)]; });
      if (tree[top].own) {
        record_gains(tree[top], triggers, deviate, player, values);
        continue;
      }
      for (const Sequence sequence : sequences) {
        if (tree.owns(sequence) || numbers[sequence + 1] == numbers[sequence]) continue;
        for (const Trigger& trigger : triggers) {
          contribute(slots.of(subgame, player, sequence, trigger),
                     deviate[place_of(sequence) + trigger.index]);
        }
      }
    }
  }
  return values;
}

Values evaluate_trunk(const Region& trunk, std::span<const double> table, const TrunkSlots& slots,
                      const WelfareWeights& weights, std::span<double> sums) {
  Values values = evaluate_obedience(trunk, table, weights, [&](Player player, Sequence sequence) {
    return sums[slots.of(player, sequence)];
  });
  for (const Player player : slots.players()) {
    const SequenceTree& tree = trunk.trees[player];
    std::ranges::copy(values.obey[player], &sums[slots.of(player, kEmptySequence)]);
    values.gain[player].assign(count_trigger_ids(slots.triggers(player), tree), -kInfinity);
    RowFinder rows(trunk, player);
    for (const Infoset top : tree.infosets()) {
      const std::vector<Trigger> triggers = triggers_at(slots.triggers(player), tree, top);
      if (triggers.empty()) continue;
      const auto deviate = sums.subspan(slots.of(player, tree[top].first, triggers.front()));
      add_deviations(trunk, table, player, triggers, rows, in_order(deviate, tree, triggers));
      record_gains(tree[top], triggers, deviate, player, values);
    }
  }
  return values;
}

void sum_upwards(const SequenceTree& tree, std::span<double> values) {
  for (const Infoset infoset : tree.infosets_below(kEmptySequence).reversed()) {
    if (!tree[infoset].own) continue;
    for (const Sequence sequence : tree[infoset].sequences()) {
      values[tree[infoset].parent] += values[sequence];
    }
  }
}

double sum_obeyed(const Trigger& trigger, std::span<const double> values) {
  double sum = 0;
  for (const Sequence sequence : trigger.obeyed) sum += values[sequence];
  return sum;
}

double collected_by_staying(const Trigger& trigger, std::span<const Trigger> triggers,
                            std::span<const double> gains, std::span<const double> totals) {
  if (trigger.excluded || triggers.size() == 1) return sum_obeyed(trigger, totals);
  double sum = 0;
  for (const Trigger& later : triggers.first(trigger.index))
    sum += std::max(gains[later.id], totals[later.row]);
  return sum;
}

std::vector<double> deviation_values(const Region& subgame, std::span<const double> table,
                                     Player player, std::span<const Trigger> triggers) {
  const Range<Sequence> sequences = subgame.trees[player].sequences_from(triggers.front().infoset);
  std::vector<double> deviate(sequences.size() * triggers.size());
  RowFinder rows(subgame, player);
  add_deviations(subgame, table, player, triggers, rows,
                 in_order(deviate, subgame.trees[player], triggers));
  return deviate;
}

void accumulate_totals(const SequenceTree& tree, TriggerKinds kinds, std::span<const double> gains,
                       std::span<double> totals) {
  for (const Infoset infoset : tree.infosets_below(kEmptySequence).reversed()) {
    if (tree[infoset].own)
      collect(tree, kinds, infoset, gains, totals, totals[tree[infoset].parent]);
  }
}

std::vector<Contribution> borrowed_values(const Region& subgame, const TrunkSlots& slots,
                                          const ByPlayer<std::vector<double>>& values) {
  std::vector<Contribution> contributions;
  for (const Player player : slots.players()) {
    const SequenceTree& tree = subgame.trees[player];
    for (const Sequence sequence : tree.sequences()) {
      if (tree.owns(sequence) || values[player][sequence] == 0) continue;
      contributions.push_back({slots.of(subgame, player, sequence), values[player][sequence]});
    }
  }
  return contributions;
}

std::vector<Contribution> subgame_totals(const Region& subgame, const TrunkSlots& slots,
                                         const ByPlayer<std::vector<double>>& gains) {
  ByPlayer<std::vector<double>> totals(gains.size());
  for (const Player player : slots.players()) {
    totals[player].resize(subgame.trees[player].sequences().size());
    accumulate_totals(subgame.trees[player], slots.triggers(player), gains[player], totals[player]);
  }
  return borrowed_values(subgame, slots, totals);
}

Totals trunk_totals(const Region& trunk, const TrunkSlots& slots, Player player,
                    std::span<const double> gains, std::span<const double> sums) {
  const SequenceTree& tree = trunk.trees[player];
  const auto in_subgames = sums.subspan(slots.of(player, kEmptySequence), tree.sequences().size());
  Totals totals{{in_subgames.begin(), in_subgames.end()}};
  accumulate_totals(tree, slots.triggers(player), gains, totals.below);
  collect(tree, slots.triggers(player), kDummyInfoset, gains, totals.below, totals.whole);
  return totals;
}

}  // namespace efce
