#include "pipeline/play/deviator.hpp"

namespace efce {
namespace {

std::vector<bool> find_disobedience(std::span<const double> gains, std::span<const double> totals) {
  std::vector<bool> disobeys(gains.size());
  for (const auto sequence : indices(gains.size()))
    disobeys[sequence] = gains[sequence] > totals[sequence];
  return disobeys;
}

}  // namespace

Deviator::Deviator(Plan& plan, Player player)
    : prepared_(plan.prepared()), player_(player), trunk_values_(prepared_.slots.size()) {
  const TrunkSlots& slots = prepared_.slots;
  std::vector<double> below(slots.sequence_slots());
  for (const auto subgame : indices(prepared_.cut.subgame_count())) {
    const auto held = plan.subgame(subgame);
    const Plan::LoadedRegion& loaded = *held;
    const Values values = evaluate_subgame(loaded.region, loaded.table, slots);
    add_contributions(values.contributions, trunk_values_);
    add_contributions(subgame_totals(loaded.region, slots, values.gain), below);
    std::vector<double> totals(values.gain[player].size());
    accumulate_totals(loaded.region.trees[player], values.gain[player], totals);
    disobeys_[subgame] = find_disobedience(values.gain[player], totals);
  }
  const Values values = evaluate_trunk(prepared_.trunk(), plan.trunk().table, slots, trunk_values_);
  const std::vector<double> totals =
      trunk_totals(prepared_.trunk(), slots, player, values.gain[player], below);
  disobeys_[kInTrunk] = find_disobedience(values.gain[player], totals);
  obedient_payoff_ = values.obey[player][kEmptySequence];
  exploitability_ = totals[kEmptySequence];
}

int Deviator::choose(Mediator& mediator, std::optional<int> advised) {
  const Infoset infoset = mediator.locate();
  const Plan::LoadedRegion& loaded = mediator.loaded();
  if (!mediator.has_obeyed(player_))
    return best_action(loaded, infoset, mediator.last_advice(player_));
  if (!advised) return 0;
  const Sequence trigger = loaded.region.trees[player_][infoset].sequence(*advised);
  return disobeys_.at(loaded.subgame)[trigger] ? best_action(loaded, infoset, trigger) : *advised;
}

int Deviator::best_action(const Plan::LoadedRegion& loaded, Infoset infoset, Sequence trigger) {
  const SequenceTree& tree = loaded.region.trees[player_];
  const Infoset top = tree.infoset_of(trigger);
  const auto value = [&](Sequence sequence) {
    if (loaded.subgame == kInTrunk)
      return trunk_values_[prepared_.slots.of(player_, sequence, trigger)];
    if (std::exchange(latest_subgame_, loaded.subgame) != loaded.subgame) subgame_values_.clear();
    auto& values = subgame_values_[top];
    if (values.empty()) values = deviation_values(loaded.region, loaded.table, player_, top);
    return values[std::size_t{sequence - tree[top].first} * tree[top].actions +
                  tree.action_of(trigger)];
  };
  std::optional<Sequence> best;
  for (const Sequence sequence : tree[infoset].sequences()) {
    if (sequence != trigger && (!best || value(sequence) > value(*best))) best = sequence;
  }
  return best ? static_cast<int>(tree.action_of(*best)) : 0;
}

}  // namespace efce
