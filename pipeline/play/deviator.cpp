#include "pipeline/play/deviator.hpp"

namespace efce {
namespace {

std::vector<bool> find_strikes(std::span<const double> gains, std::span<const double> totals) {
  std::vector<bool> strikes(gains.size());
  for (const auto sequence : indices(gains.size()))
    strikes[sequence] = gains[sequence] > totals[sequence];
  return strikes;
}

}  // namespace

Deviator::Deviator(Plan& plan, Player player)
    : study_(plan.study()), player_(player), trunk_values_(study_.slots.size()) {
  const TrunkSlots& slots = study_.slots;
  std::vector<double> below(slots.sequence_slots());
  for (const auto subgame : indices(study_.cut.subgame_count())) {
    const auto held = plan.subgame(subgame);
    const Plan::Part& part = *held;
    const Values values = evaluate_subgame(part.region, part.table, slots);
    add_contributions(values.contributions, trunk_values_);
    add_contributions(subgame_totals(part.region, slots, values.gain), below);
    std::vector<double> totals(values.gain[player].size());
    total_up(part.region.trees[player], values.gain[player], totals);
    strikes_[subgame] = find_strikes(values.gain[player], totals);
  }
  const Values values = evaluate_trunk(study_.trunk(), plan.trunk().table, slots, trunk_values_);
  const std::vector<double> totals =
      trunk_totals(study_.trunk(), slots, player, values.gain[player], below);
  strikes_[kInTrunk] = find_strikes(values.gain[player], totals);
  obedient_payoff_ = values.obey[player][kEmptySequence];
  exploitability_ = totals[kEmptySequence];
}

int Deviator::choose(Mediator& mediator, std::optional<int> advised) {
  const Infoset infoset = mediator.locate();
  const Plan::Part& part = mediator.part();
  if (!mediator.has_obeyed(player_))
    return best_action(part, infoset, mediator.last_advice(player_));
  if (!advised) return 0;
  const Sequence trigger = part.region.trees[player_][infoset].sequence(*advised);
  return strikes_.at(part.subgame)[trigger] ? best_action(part, infoset, trigger) : *advised;
}

int Deviator::best_action(const Plan::Part& part, Infoset infoset, Sequence trigger) {
  const SequenceTree& tree = part.region.trees[player_];
  const Infoset top = tree.infoset_of(trigger);
  const auto value = [&](Sequence sequence) {
    if (part.subgame == kInTrunk) return trunk_values_[study_.slots.of(player_, sequence, trigger)];
    if (std::exchange(latest_subgame_, part.subgame) != part.subgame) subgame_values_.clear();
    auto& values = subgame_values_[top];
    if (values.empty()) values = deviation_values(part.region, part.table, player_, top);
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
