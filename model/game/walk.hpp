// Depth-first traversal of a game, without recursion so that depth cannot overflow the stack.
#pragma once

#include <vector>

#include <fmt/format.h>

#include "base/stop_point.hpp"
#include "efce/error.hpp"
#include "efce/game.hpp"
#include "model/game/players.hpp"
#include "model/size/limits.hpp"

namespace efce {

/// Who moves at a node that is not a leaf. Throws `InputError` for a node that no game may have.
inline Player mover_of(const State& state, Range<Player> players) {
  const Player player = state.player();
  if (player >= kChancePlayer && player < static_cast<int>(players.size())) return player;
  const std::uint32_t last = players.size() - 1;
  throw InputError(fmt::format(
      "the game's player() is {} at infoset '{}', but must be 0{} or kChancePlayer", player,
      state.infoset_name(), last == 0 ? "" : fmt::format("{} {}", last == 1 ? "," : " to", last)));
}

/// Throws `InputError` for a negative number.
inline int action_count_of(const State& state) {
  const int actions = state.action_count();
  if (actions >= 0) return actions;
  throw InputError(fmt::format("the game's action_count() is {}, but must be at least 0", actions));
}

/// Visits the tree below `state` in preorder, and leaves `state` where it was.
///
/// `visit(context, action)` is called with `state` at each node. It gets the context that it
/// returned for the node's parent and the action taken there (`root` and -1 at the start). It
/// returns the node's own context, or `std::nullopt` to skip the children.
template <typename Context, typename Visit>
void walk(State& state, const Context& root, Visit&& visit) {
  struct Frame {
    Context context;
    int next;
    int actions;
  };
  std::vector<Frame> path;
  const auto enter = [&](const Context& parent, int action) {
    const std::optional<Context> context = visit(parent, action);
    if (!context) return false;
    path.push_back({*context, 0, action_count_of(state)});
    return true;
  };
  enter(root, -1);
  while (!path.empty()) {
    stop_point();
    if (path.back().next == path.back().actions) {
      path.pop_back();
      if (!path.empty()) state.undo();
      continue;
    }
    if (std::ssize(path) > limits::kDepth) {
      throw InputError(fmt::format("the game is over {} moves deep", limits::kDepth));
    }
    const int action = path.back().next++;
    state.apply(action);
    if (!enter(Context(path.back().context), action)) state.undo();
  }
}

}  // namespace efce
