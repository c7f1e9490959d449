#include "model/plan/trigger.hpp"

namespace efce {

std::vector<Trigger> triggers_at(Concept solution_concept, const SequenceTree& tree,
                                 Infoset infoset) {
  const InfosetRecord& record = tree[infoset];
  const Trigger before_advice{
      .infoset = infoset, .row = record.parent, .obeyed = record.sequences()};
  std::vector<Trigger> triggers;
  switch (solution_concept) {
    case Concept::kEfce:
      if (record.actions < 2) break;
      triggers.resize(record.actions);
      for (const auto action : indices(record.actions)) {
        const Sequence advice = record.sequence(action);
        triggers[action] = {.infoset = infoset,
                            .index = action,
                            .row = advice,
                            .obeyed = {advice, advice + 1},
                            .excluded = advice};
      }
      break;
    case Concept::kEfcce:
      if (record.actions >= 2) triggers.push_back(before_advice);
      break;
    case Concept::kNfcce:
      if (infoset == kDummyInfoset) triggers.push_back(before_advice);
      break;
  }
  return triggers;
}

}  // namespace efce
