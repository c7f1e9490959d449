// `check_game`: whether a game keeps the promises of the game interface.
#include <cmath>
#include <limits>
#include <unordered_map>

#include <fmt/format.h>

#include "model/decomposition/cut.hpp"
#include "model/game/chance.hpp"
#include "model/game/walk.hpp"

namespace efce {
namespace {

/// All that a state says about its node.
struct NodeView {
  int actions = 0;
  Payoffs payoffs{};
  Player player = 0;
  Key infoset = 0;
  Key public_state = 0;
  std::string name;
  std::vector<std::string> labels;
  std::vector<double> probabilities;

  bool operator==(const NodeView&) const = default;
};

/// What has happened on the way to a node.
struct Past {
  std::size_t depth = 0;
  /// A hash of each player's own infosets and actions.
  BySeat<Key> own_moves{};
  /// A hash of the public states and their depths.
  Key public_states = 0;
  Player mover = 0;
};

class ConformanceCheck {
 public:
  explicit ConformanceCheck(const Game& game)
      : game_(game), players_(players_of(game)), first_visits_(players_.size()) {}

  std::int64_t run() {
    const auto state = game_.start();
    walk(*state, Past{}, [&](Past past, int action) -> std::optional<Past> {
      if (action >= 0) {
        history_.resize(past.depth++);
        history_.push_back(action);
        if (past.mover != kChancePlayer)
          past.own_moves[past.mover] = extend_key(past.own_moves[past.mover], action);
      }
      try {
        return visit(*state, past);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", place_after(game_, history_), error.what()));
      }
    });
    return nodes_;
  }

 private:
  struct FirstVisit {
    NodeView node;
    Past past;
    std::vector<int> history;
  };

  [[nodiscard]] NodeView view(const State& state) const {
    NodeView node{.actions = action_count_of(state)};
    if (node.actions == 0) {
      node.payoffs = payoffs_of(state);
      for (const double payoff : node.payoffs) limits::check_payoff(payoff);
      return node;
    }
    node.player = mover_of(state, players_);
    for (int action = 0; action < node.actions; ++action)
      node.labels.push_back(state.action_label(action));
    if (node.player == kChancePlayer) {
      node.probabilities = outcome_probabilities(state);
      return node;
    }
    node.infoset = state.infoset();
    node.public_state = game_.has_public_states() ? state.public_state() : 0;
    node.name = state.infoset_name();
    return node;
  }

  std::optional<Past> visit(const State& state, Past past) {
    ++nodes_;
    const NodeView node = view(state);
    const auto replayed = game_.start();
    for (const int action : history_) replayed->apply(action);
    if (node != view(*replayed)) {
      throw InputError(
          "the state differs from a new one that has made the same moves: undo() must restore all "
          "that apply() changed, and states must share nothing that changes");
    }
    if (node.actions == 0) return std::nullopt;
    past.mover = node.player;
    if (node.player == kChancePlayer) return past;
    if (game_.keys_are_numbers() && node.infoset > std::numeric_limits<std::int64_t>::max())
      throw InputError("the game promises that keys are numbers, but infoset() is 2^63 or more");

    past.public_states = extend_key(extend_key(past.public_states, past.depth), node.public_state);
    auto& seen = first_visits_[node.player];
    if (const auto first = seen.find(node.infoset); first != seen.end()) {
      compare(node, past, first->second);
    } else {
      seen.emplace(node.infoset, FirstVisit{node, past, history_});
    }
    past.own_moves[node.player] = extend_key(past.own_moves[node.player], node.infoset);
    return past;
  }

  /// Compares two nodes of one infoset.
  void compare(const NodeView& node, const Past& past, const FirstVisit& first) const {
    const auto require = [&](bool holds, std::string_view fault) {
      if (holds) return;
      throw InputError(fmt::format("player {} is in the same infoset '{}' as {}, but {}",
                                   node.player + 1, node.name, place_after(game_, first.history),
                                   fault));
    };
    require(past.own_moves[node.player] == first.past.own_moves[node.player],
            "has seen or done other things before: the game has imperfect recall");
    require(node.actions == first.node.actions, "has another number of actions");
    require(node.labels == first.node.labels, "the actions have other labels");
    require(node.name == first.node.name, "it has another name");
    if (!game_.has_public_states()) return;
    require(past.depth == first.past.depth,
            "at another depth, which has_public_states() rules out");
    require(
        past.public_states == first.past.public_states,
        "public_state() differs here or on the way: it may hold only what all players have seen");
  }

  const Game& game_;
  Range<Player> players_;
  std::vector<int> history_;
  ByPlayer<std::unordered_map<Key, FirstVisit>> first_visits_;
  std::int64_t nodes_ = 0;
};

}  // namespace

std::int64_t check_game(const Game& game) { return ConformanceCheck(game).run(); }

}  // namespace efce
