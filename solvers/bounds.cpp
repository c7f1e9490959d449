#include "solvers/bounds.hpp"

#include <algorithm>

namespace efce {
namespace {

/// One player's side of `share_slack`.
class SlackSharer {
 public:
  SlackSharer(const Region& trunk, Player player, const TrunkSlots& slots,
              std::span<const double> port_counts, std::span<double> shares)
      : tree_(trunk.trees[player]), player_(player), slots_(slots), shares_(shares) {
    for (const Sequence sequence : tree_.sequences()) {
      double count = port_counts[slots.of(player, sequence)];
      for ([[maybe_unused]] const Infoset child : tree_.children(sequence)) ++count;
      branches_.push_back(std::max(1.0, count));
    }
  }

  /// Half of a trigger's slack lets obeying fall. Where several triggers reach one sequence, the
  /// least share binds.
  void lower(std::span<const double> gains) {
    for (const Infoset infoset : tree_.infosets_below(kEmptySequence)) {
      const InfosetRecord& record = tree_[infoset];
      const double inherited = shares_[slots_.of(player_, record.parent)] / record.actions;
      for (const Sequence sequence : record.sequences()) {
        shares_[slots_.of(player_, sequence)] =
            std::min(inherited, half_slack(gains[sequence])) / branches_[sequence];
      }
    }
  }

  /// The other half lets the best deviation rise.
  void upper(Sequence trigger, double gain, std::span<const double> sums) {
    const auto slot = [&](Sequence sequence) { return slots_.of(player_, sequence, trigger); };
    const auto share_out = [&](const InfosetRecord& infoset, double above_best) {
      double best = -kInfinity;
      for (const Sequence next : infoset.sequences()) {
        if (next != trigger) best = std::max(best, sums[slot(next)]);
      }
      for (const Sequence next : infoset.sequences()) {
        if (next == trigger) continue;
        shares_[slot(next)] = (best - sums[slot(next)] + above_best) / branches_[next];
      }
    };
    const Infoset top = tree_.infoset_of(trigger);
    share_out(tree_[top], half_slack(gain));
    for (const Infoset infoset : tree_.infosets_below(top)) {
      share_out(tree_[infoset], shares_[slot(tree_[infoset].parent)]);
    }
  }

 private:
  static double half_slack(double gain) { return std::max(0.0, -gain) / 2; }

  const SequenceTree& tree_;
  Player player_;
  const TrunkSlots& slots_;
  std::span<double> shares_;
  /// The trunk infosets and ports that hang from each sequence, at least 1.
  std::vector<double> branches_;
};

}  // namespace

std::vector<Port> list_ports(const Region& subgame, Player player, Sequence sequence,
                             Bounds bounds) {
  Port all{{}, !subgame.leaves_by_sequence[player][sequence].empty()};
  for (const Infoset child : subgame.trees[player].children(sequence)) {
    if (subgame.trees[player][child].own) all.heads.push_back(child);
  }
  if (all.heads.empty() && !all.has_loose_leaves) return {};
  if (bounds == Bounds::kPooled) return {all};

  std::vector<Port> ports;
  ports.reserve(all.heads.size() + 1);
  for (const Infoset head : all.heads) ports.push_back({{head}, false});
  if (all.has_loose_leaves) ports.push_back({{}, true});
  return ports;
}

std::vector<Contribution> count_ports(const Region& subgame, const TrunkSlots& slots,
                                      Bounds bounds) {
  std::vector<Contribution> counts;
  for (const Player player : {0, 1}) {
    for (const Sequence sequence : subgame.trees[player].sequences()) {
      if (subgame.trees[player].owns(sequence)) continue;
      const std::size_t count = list_ports(subgame, player, sequence, bounds).size();
      if (count == 0) continue;
      counts.push_back({slots.of(player, slots.in_trunk(subgame, player, sequence)),
                        static_cast<double>(count)});
    }
  }
  return counts;
}

std::vector<double> share_slack(const Region& trunk, const TrunkSlots& slots, const Values& values,
                                std::span<const double> sums, std::span<const double> port_counts) {
  std::vector<double> shares(slots.size(), kInfinity);
  for (const Player player : {0, 1}) {
    SlackSharer sharer(trunk, player, slots, port_counts, shares);
    sharer.lower(values.gain[player]);
    for (const Sequence sequence : trunk.trees[player].sequences()) {
      const double gain = values.gain[player][sequence];
      if (gain > -kInfinity) sharer.upper(sequence, gain, sums);
    }
  }
  return shares;
}

}  // namespace efce
