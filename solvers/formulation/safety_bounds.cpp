#include "solvers/formulation/safety_bounds.hpp"

#include <algorithm>

namespace efce {
namespace {

/// Fills in one player's slots of `SafetyBounds::slack`.
class SlackDivider {
 public:
  SlackDivider(const Region& trunk, Player player, const TrunkSlots& slots,
               std::span<const double> port_counts, std::span<double> slack)
      : tree_(trunk.trees[player]), player_(player), slots_(slots), slack_(slack) {
    for (const Sequence sequence : tree_.sequences()) {
      double count = port_counts[slots.of(player, sequence)];
      for ([[maybe_unused]] const Infoset child : tree_.children(sequence)) ++count;
      branches_.push_back(std::max(1.0, count));
    }
  }

  /// Half of a trigger's slack lets obeying fall. Where several triggers reach one sequence, the
  /// least amount binds. The infosets above this one must have had their turn.
  void divide_for_obeying(Infoset infoset, std::span<const Trigger> triggers,
                          std::span<const double> gains) {
    const auto slack = [&](Sequence sequence) -> double& {
      return slack_[slots_.of(player_, sequence)];
    };
    const InfosetRecord& record = tree_[infoset];
    const double inherited = slack(record.parent) / record.actions;
    for (const Sequence sequence : record.sequences()) slack(sequence) = inherited;
    for (const Trigger& trigger : triggers) {
      const double share = half_slack(gains[trigger.id]) / trigger.obeyed.size();
      for (const Sequence sequence : trigger.obeyed)
        slack(sequence) = std::min(slack(sequence), share);
    }
    for (const Sequence sequence : record.sequences()) slack(sequence) /= branches_[sequence];
  }

  /// The other half of a trigger's slack lets the best deviation rise.
  void divide_for_deviating(const Trigger& trigger, double gain, std::span<const double> sums) {
    const auto slot = [&](Sequence sequence) { return slots_.of(player_, sequence, trigger); };
    const auto pass_down = [&](const InfosetRecord& infoset, double above_best) {
      double best = -kInfinity;
      for (const Sequence next : infoset.sequences()) {
        if (trigger.allows(next)) best = std::max(best, sums[slot(next)]);
      }
      for (const Sequence next : infoset.sequences()) {
        if (!trigger.allows(next)) continue;
        slack_[slot(next)] = (best - sums[slot(next)] + above_best) / branches_[next];
      }
    };
    pass_down(tree_[trigger.infoset], half_slack(gain));
    for (const Infoset infoset : tree_.infosets_below(trigger.infoset)) {
      pass_down(tree_[infoset], slack_[slot(tree_[infoset].parent)]);
    }
  }

 private:
  static double half_slack(double gain) { return std::max(0.0, -gain) / 2; }

  const SequenceTree& tree_;
  Player player_;
  const TrunkSlots& slots_;
  std::span<double> slack_;
  /// The trunk infosets and ports that hang from each sequence, at least 1.
  std::vector<double> branches_;
};

std::vector<Contribution> count_ports(const Region& subgame, const TrunkSlots& slots,
                                      BoundsKind bounds) {
  std::vector<Contribution> counts;
  for (const Player player : slots.players()) {
    for (const Sequence sequence : subgame.trees[player].sequences()) {
      if (subgame.trees[player].owns(sequence)) continue;
      const std::size_t count = list_ports(subgame, player, sequence, bounds).size();
      if (count == 0) continue;
      counts.push_back({slots.of(subgame, player, sequence), static_cast<double>(count)});
    }
  }
  return counts;
}

}  // namespace

std::vector<Port> list_ports(const Region& subgame, Player player, Sequence sequence,
                             BoundsKind bounds) {
  Port all{{}, !subgame.leaves_by_sequence[player][sequence].empty()};
  for (const Infoset child : subgame.trees[player].children(sequence)) {
    if (subgame.trees[player][child].own) all.heads.push_back(child);
  }
  if (all.heads.empty() && !all.has_loose_leaves) return {};
  if (bounds == BoundsKind::kPooled) return {all};

  std::vector<Port> ports;
  ports.reserve(all.heads.size() + 1);
  for (const Infoset head : all.heads) ports.push_back({{head}, false});
  if (all.has_loose_leaves) ports.push_back({{}, true});
  return ports;
}

PortValues evaluate_ports(const Region& subgame, std::span<const double> blueprint,
                          const TrunkSlots& slots, BoundsKind bounds,
                          const WelfareWeights& weights) {
  Values values = evaluate_subgame(subgame, blueprint, slots, weights);
  return {.reach = values.reach,
          .welfare = values.welfare,
          .values = std::move(values.contributions),
          .port_counts = count_ports(subgame, slots, bounds),
          .gains = subgame_totals(subgame, slots, values.gain)};
}

void PortSums::add(const PortValues& subgame) {
  welfare += subgame.welfare;
  add_contributions(subgame.values, values);
  add_contributions(subgame.port_counts, port_counts);
  add_contributions(subgame.gains, gains);
}

SafetyBounds share_slack(const Region& trunk, std::span<const double> blueprint,
                         const TrunkSlots& slots, const WelfareWeights& weights, PortSums ports) {
  const Values values = evaluate_trunk(trunk, blueprint, slots, weights, ports.values);
  std::vector<double> slack(slots.size(), kInfinity);
  double exploitability = 0;
  ByPlayer<double> payoffs;
  for (const Player player : slots.players()) {
    payoffs.push_back(values.obey[player][kEmptySequence]);
    exploitability += trunk_totals(trunk, slots, player, values.gain[player], ports.gains).whole;
    SlackDivider divider(trunk, player, slots, ports.port_counts, slack);
    const SequenceTree& tree = trunk.trees[player];
    for (const Infoset infoset : tree.infosets()) {
      const std::vector<Trigger> triggers = triggers_at(slots.triggers(player), tree, infoset);
      divider.divide_for_obeying(infoset, triggers, values.gain[player]);
      for (const Trigger& trigger : triggers)
        divider.divide_for_deviating(trigger, values.gain[player][trigger.id], ports.values);
    }
  }
  return {std::move(slack), ports.welfare + values.welfare, exploitability, std::move(payoffs)};
}

}  // namespace efce
