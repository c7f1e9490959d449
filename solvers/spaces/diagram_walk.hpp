// Walks the states of a subgame's diagram, depth first and each once.
#pragma once

#include <vector>

#include "base/stop_point.hpp"
#include "solvers/spaces/scaled_extensions.hpp"
#include "solvers/spaces/state_numbers.hpp"

namespace efce {

/// States are numbered as they are entered. The visitor has:
///
/// - `enter(frontier, state)` for a new state. False ends the walk.
/// - `link(from, action, to)` for a flow into a state. `from` is `kNoIndex` for the first states.
/// - `leave(state)`, once all that follows the state has been left.
///
/// The opening's walk goes no further than the entrances. Returns whether it came to the end.
template <typename Visitor>
bool walk_diagram(const Region& subgame, ScaledExtensions::Scope scope, SplitOrder order,
                  Visitor& visitor) {
  struct Frame {
    std::uint32_t number = kNoIndex;
    /// The state's place on the frontier's stack.
    std::uint32_t state = 0;
    std::uint32_t action = 0;
    /// The states that follow the action lie from `first` to the top of that stack.
    std::uint32_t first = 0;
    std::uint32_t next = 0;
  };
  Frontier frontier(subgame, order);
  StateNumbers numbers;
  const auto& states = frontier.states();
  for (std::vector<Frame> frames(1);;) {
    stop_point();
    Frame& frame = frames.back();
    if (frame.next < states.size()) {
      const std::uint32_t state = frame.next++;
      const auto [number, is_new] = numbers.insert(states[state].hash);
      visitor.link(frame.number, frame.action, number);
      if (!is_new) continue;
      if (!visitor.enter(frontier, states[state])) return false;
      if (scope == ScaledExtensions::Scope::kOpening &&
          frontier.record(states[state].infoset).own) {
        visitor.leave(number);
        continue;
      }
      const auto top = static_cast<std::uint32_t>(states.size());
      frames.push_back({.number = number, .state = state, .first = top, .next = top});
      frontier.advise(state, 0);
      continue;
    }
    if (frames.size() == 1) return true;
    frontier.retract(frame.state, frame.first);
    if (++frame.action < frontier.record(states[frame.state].infoset).actions) {
      frame.next = frame.first;
      frontier.advise(frame.state, frame.action);
    } else {
      visitor.leave(frame.number);
      frames.pop_back();
    }
  }
}

}  // namespace efce
