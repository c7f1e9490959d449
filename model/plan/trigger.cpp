#include "model/plan/trigger.hpp"

namespace efce {

TriggerKinds TriggerKinds::of(const SafetySettings& safety, Player player) {
  if (std::ranges::count(safety.committed, player) > 0) return {};
  if (safety.solution_concept == Concept::kNfcce) return {.before_game = true};
  const bool is_informed = safety.mediator == MediatorKind::kInformed;
  return {.after_advice = safety.solution_concept == Concept::kEfce,
          .before_advice = safety.solution_concept == Concept::kEfcce || is_informed,
          .without_choice = is_informed};
}

std::vector<Trigger> triggers_at(TriggerKinds kinds, const SequenceTree& tree, Infoset infoset) {
  const InfosetRecord& record = tree[infoset];
  const bool has_choice = record.actions >= 2;
  std::vector<Trigger> triggers(kinds.after_advice && has_choice ? record.actions : 0);
  for (const auto action : indices(triggers.size())) {
    const Sequence advice = record.sequence(action);
    triggers[action] = {.infoset = infoset,
                        .index = action,
                        .row = advice,
                        .obeyed = {advice, advice + 1},
                        .excluded = advice,
                        .id = advice};
  }
  if (infoset == kDummyInfoset ? kinds.before_game
                               : kinds.before_advice && (has_choice || kinds.without_choice)) {
    triggers.push_back({.infoset = infoset,
                        .index = indices(triggers.size()).last,
                        .row = record.parent,
                        .obeyed = record.sequences(),
                        .id = triggers.empty() ? +record.first : tree.sequences().last + infoset});
  }
  return triggers;
}

bool must_stay_whole(Mode mode, const SafetySettings& safety, Range<Player> players) {
  bool spans_the_game = safety.floors.any();
  for (const Player player : players)
    spans_the_game = spans_the_game || TriggerKinds::of(safety, player).before_game;
  return seeks_equilibrium(mode) && spans_the_game;
}

}  // namespace efce
