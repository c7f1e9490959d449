#include "pipeline/play/replay.hpp"

namespace efce {

std::optional<Turn> turn_after(Plan& plan, std::uint64_t seed, std::span<const int> actions) {
  Mediator mediator(plan);
  for (const auto move : indices(actions.size())) {
    if (actions[move] < 0 || actions[move] >= mediator.state().action_count()) return {};
    mediator.witness(mediator.advise(extend_key(seed, move)), actions[move]);
  }
  if (mediator.is_over()) return {};
  return Turn{mediator.state().player(), mediator.state().action_count(),
              mediator.advise(extend_key(seed, actions.size()))};
}

}  // namespace efce
