#include "pipeline/play/deviator.hpp"

namespace efce {
namespace {

std::vector<bool> find_where_to_leave(const SequenceTree& tree, TriggerKinds kinds,
                                      std::span<const double> gains,
                                      std::span<const double> totals) {
  std::vector<bool> leaves(gains.size());
  for (const Infoset infoset : tree.infosets()) {
    const std::vector<Trigger> triggers = triggers_at(kinds, tree, infoset);
    for (const Trigger& trigger : triggers)
      leaves[trigger.id] =
          gains[trigger.id] > collected_by_staying(trigger, triggers, gains, totals);
  }
  return leaves;
}

}  // namespace

Deviator::Deviator(Plan& plan, Player player)
    : prepared_(plan.prepared()), player_(player), trunk_values_(prepared_.slots.size()) {
  const TrunkSlots& slots = prepared_.slots;
  const TriggerKinds kinds = slots.triggers(player);
  const WelfareWeights& weights = prepared_.job().solver.weights;
  std::vector<double> below(slots.sequence_slots());
  for (const auto subgame : indices(prepared_.cut.subgame_count())) {
    const auto held = plan.subgame(subgame);
    const Plan::LoadedRegion& loaded = *held;
    const SequenceTree& tree = loaded.region.trees[player];
    const Values values = evaluate_subgame(loaded.region, loaded.table, slots, weights);
    add_contributions(values.contributions, trunk_values_);
    add_contributions(subgame_totals(loaded.region, slots, values.gain), below);
    std::vector<double> totals(tree.sequences().size());
    accumulate_totals(tree, kinds, values.gain[player], totals);
    leaves_[subgame] = find_where_to_leave(tree, kinds, values.gain[player], totals);
  }
  const Region& trunk = prepared_.trunk();
  const Values values = evaluate_trunk(trunk, plan.trunk().table, slots, weights, trunk_values_);
  const Totals totals = trunk_totals(trunk, slots, player, values.gain[player], below);
  leaves_[kInTrunk] =
      find_where_to_leave(trunk.trees[player], kinds, values.gain[player], totals.below);
  obedient_payoff_ = values.obey[player][kEmptySequence] + trunk.offsets[player];
  exploitability_ = totals.whole;
}

bool Deviator::leaves_at(const Mediator& mediator, const Trigger& trigger) const {
  const bool is_before_game = trigger.infoset == kDummyInfoset;
  return leaves_.at(is_before_game ? kInTrunk : mediator.loaded().subgame)[trigger.id];
}

void Deviator::consider_offer(Mediator& mediator) const {
  const std::optional<Trigger> offer = mediator.offer(player_);
  if (offer && leaves_at(mediator, *offer)) mediator.opt_out(player_, *offer);
}

int Deviator::choose(Mediator& mediator, std::optional<int> advised) {
  const Infoset infoset = mediator.locate();
  if (const auto& trigger = mediator.left_at(player_))
    return best_action(mediator.loaded(), infoset, *trigger);
  if (!advised) return 0;
  const std::optional<Trigger> trigger = mediator.trigger_after(*advised);
  return trigger && leaves_at(mediator, *trigger)
             ? best_action(mediator.loaded(), infoset, *trigger)
             : *advised;
}

int Deviator::best_action(const Plan::LoadedRegion& loaded, Infoset infoset,
                          const Trigger& trigger) {
  const SequenceTree& tree = loaded.region.trees[player_];
  const Range<Sequence> sequences = tree.sequences_from(trigger.infoset);
  const auto value = [&](Sequence sequence) {
    if (loaded.subgame == kInTrunk)
      return trunk_values_[prepared_.slots.of(player_, sequence, trigger)];
    if (std::exchange(latest_subgame_, loaded.subgame) != loaded.subgame) subgame_values_.clear();
    auto& values = subgame_values_[trigger.infoset];
    if (values.empty()) {
      values =
          deviation_values(loaded.region, loaded.table, player_,
                           triggers_at(prepared_.slots.triggers(player_), tree, trigger.infoset));
    }
    const std::size_t triggers = values.size() / sequences.size();
    return values[(sequence - sequences.first) * triggers + trigger.index];
  };
  std::optional<Sequence> best;
  for (const Sequence sequence : tree[infoset].sequences()) {
    if (trigger.allows(sequence) && (!best || value(sequence) > value(*best))) best = sequence;
  }
  return best ? static_cast<int>(tree.action_of(*best)) : 0;
}

}  // namespace efce
