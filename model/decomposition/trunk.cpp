#include "model/decomposition/trunk.hpp"

#include <algorithm>
#include <unordered_set>

#include <boost/pending/disjoint_sets.hpp>

#include "model/decomposition/region_builder.hpp"
#include "model/game/walk.hpp"

namespace efce {
namespace {

/// The infosets with a node above the cut, closed upwards. This walks the whole game.
ByPlayer<std::unordered_set<Key>> trunk_infosets(const Game& game, int depth) {
  struct Place {
    std::uint32_t infoset = kNoIndex;
    int child_depth = 0;
  };
  const Range<Player> players = players_of(game);
  ByPlayer<std::unordered_map<Key, std::uint32_t>> ids(players.size());
  std::vector<std::pair<Player, Key>> names;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> child_and_parent;
  std::vector<std::uint32_t> open;
  const auto state = game.start();
  walk(*state, Place{}, [&](const Place& parent, int /*action*/) -> std::optional<Place> {
    if (state->action_count() == 0) return std::nullopt;
    const Player player = mover_of(*state, players);
    if (player == kChancePlayer) return Place{parent.infoset, parent.child_depth + 1};
    const auto [place, is_new] = ids[player].try_emplace(state->infoset(), names.size());
    if (is_new) names.emplace_back(player, place->first);
    if (parent.infoset != kNoIndex) child_and_parent.emplace_back(place->second, parent.infoset);
    if (std::ssize(child_and_parent) > limits::kRegionNodes) {
      throw InputError(fmt::format(
          "a game without public states may have {} decision nodes at most", limits::kRegionNodes));
    }
    if (parent.child_depth < depth) open.push_back(place->second);
    return Place{place->second, parent.child_depth + 1};
  });

  const auto parents = JaggedArray<std::uint32_t>::collect(names.size(), [&](const auto& put) {
    for (const auto& [child, parent] : child_and_parent) put(child, parent);
  });
  ByPlayer<std::unordered_set<Key>> inside(players.size());
  while (!open.empty()) {
    const std::uint32_t id = open.back();
    open.pop_back();
    if (!inside[names[id].first].insert(names[id].second).second) continue;
    open.insert(open.end(), parents[id].begin(), parents[id].end());
  }
  return inside;
}

/// A subgame's nodes, and two counts that it has no fewer entries than. Each leaf with no chance on
/// its path has an entry of its own, and each action has one for each situation at its infoset's
/// first node.
struct LeastSize {
  std::int64_t nodes = 0;
  std::int64_t leaves = 0;
  std::int64_t in_blocks = 0;
};

/// What a survey knows of the path to a node.
struct PathSoFar {
  bool has_chance = false;
  /// The actions of the infosets on the path: those of all players, and each player's own.
  std::uint32_t all_actions = 0;
  BySeat<std::uint32_t> own_actions{};

  /// In how many situations at the node the mover has obeyed.
  [[nodiscard]] std::int64_t situations_of(Player mover) const {
    return 1 + std::int64_t{all_actions - own_actions[mover]};
  }

  [[nodiscard]] PathSoFar after(Player mover, int actions) const {
    PathSoFar next = *this;
    if (mover == kChancePlayer) {
      next.has_chance = true;
    } else {
      next.all_actions += actions;
      next.own_actions[mover] += actions;
    }
    return next;
  }
};

}  // namespace

Trunk::Trunk(const Game& game, int depth) try : game_(game) {
  struct Place {
    RegionBuilder::Position position;
    std::uint32_t node = kNoIndex;
  };
  const Range<Player> players = players_of(game);
  by_key_.resize(players.size());
  walk_order_.resize(players.size());
  infosets_before_.resize(players.size());
  const bool by_depth = game.has_public_states();
  const auto inside = by_depth ? ByPlayer<std::unordered_set<Key>>{} : trunk_infosets(game, depth);
  RegionBuilder builder(players, /*is_trunk=*/true, Names::kWith);
  std::unordered_map<Key, std::uint32_t> group_ids;
  std::vector<std::uint32_t> group_of_root;

  const auto state = game.start();
  walk(*state, Place{}, [&](const Place& parent, int action) -> std::optional<Place> {
    const auto position = builder.after(parent.position, action);
    if (state->action_count() == 0) {
      builder.add_leaf(*state, position);
      return std::nullopt;
    }
    const Player mover = mover_of(*state, players);
    if (mover != kChancePlayer &&
        (by_depth ? position.depth >= depth : !inside[mover].contains(state->infoset()))) {
      roots_.push_back({{parent.node, action}, position.chance});
      for (const Player player : players)
        infosets_before_[player].push_back(builder.infoset_count(player));
      limits::check_region(std::ssize(roots_), limits::kRegionNodes, "nodes");
      const Key group = by_depth ? state->public_state() : 0;
      group_of_root.push_back(group_ids.try_emplace(group, group_ids.size()).first->second);
      return std::nullopt;
    }
    const auto [next, new_record] = builder.add_move(*state, position);
    if (new_record != nullptr) walk_order_[next.mover].push_back(new_record->key);
    nodes_.push_back({parent.node, action});
    return Place{next, static_cast<std::uint32_t>(nodes_.size() - 1)};
  });

  region_ = std::move(builder).finish();
  for (const Player player : region_.players()) {
    for (const Infoset infoset : region_.trees[player].infosets_below(kEmptySequence)) {
      by_key_[player].emplace(region_.trees[player][infoset].key, infoset);
    }
  }
  groups_ = JaggedArray<std::uint32_t>::collect(group_ids.size(), [&](const auto& put) {
    for (const auto root : indices(roots_.size())) put(group_of_root[root], root);
  });
} catch (const limits::RegionTooLarge& error) {
  throw limits::RegionTooLarge(fmt::format("the trunk {}: cut higher up", error.what()));
}

std::optional<Infoset> Trunk::find(Player player, Key key) const {
  const auto found = by_key_[player].find(key);
  return found == by_key_[player].end() ? std::nullopt : std::optional(found->second);
}

std::vector<int> Trunk::path_to(std::uint32_t root) const {
  std::vector<int> actions;
  for (Node node = roots_[root].node; node.parent != kNoIndex; node = nodes_[node.parent]) {
    actions.push_back(node.action);
  }
  std::reverse(actions.begin(), actions.end());
  return actions;
}

std::uint32_t Trunk::root_on(std::span<const int> actions) const {
  // Depth-first order is the dictionary order of paths, so the root is the last one that does not
  // come after the actions.
  const auto after = std::partition_point(roots_.begin(), roots_.end(), [&](const Root& root) {
    return !std::ranges::lexicographical_compare(actions, path_to(&root - roots_.data()));
  });
  return after - roots_.begin() - 1;
}

std::vector<RootSurvey> Trunk::survey(std::size_t group, std::vector<Key>* infosets,
                                      std::int64_t most_entries) const {
  const auto roots = groups_[group];
  const Range<Player> players = region_.players();
  std::vector<RootSurvey> surveys(roots.size(),
                                  {.new_infosets = ByPlayer<std::int64_t>(players.size())});
  boost::disjoint_sets_with_storage<> components(roots.size());
  ByPlayer<std::unordered_map<Key, std::uint32_t>> first_seen_below(players.size());
  std::vector<LeastSize> sizes(roots.size());
  const auto state = game_.start();
  for (const auto i : indices(roots.size())) {
    const std::vector<int> path = path_to(roots[i]);
    PathSoFar to_root;
    for (const int action : path) {
      to_root = to_root.after(mover_of(*state, players), state->action_count());
      state->apply(action);
    }
    // The size of the root's component is kept at the root that names it.
    std::size_t component = i;
    walk(*state, to_root, [&](const PathSoFar& above, int /*action*/) -> std::optional<PathSoFar> {
      if (++sizes[component].nodes > limits::kRegionNodes) {
        throw limits::RegionTooLarge(
            fmt::format("a subgame has over {} nodes: cut deeper", limits::kRegionNodes));
      }
      const int actions = state->action_count();
      if (actions == 0) {
        if (!above.has_chance)
          limits::check_region(++sizes[component].leaves, most_entries, "entries");
        return std::nullopt;
      }
      const Player player = mover_of(*state, players);
      const PathSoFar below = above.after(player, actions);
      if (player == kChancePlayer) return below;
      const auto [place, is_new] = first_seen_below[player].try_emplace(state->infoset(), i);
      if (!is_new) {
        const std::size_t other = components.find_set(place->second);
        if (other == component) return below;
        const LeastSize both{sizes[component].nodes + sizes[other].nodes,
                             sizes[component].leaves + sizes[other].leaves,
                             sizes[component].in_blocks + sizes[other].in_blocks};
        components.link(other, component);
        component = components.find_set(i);
        sizes[component] = both;
        return below;
      }
      sizes[component].in_blocks += actions * above.situations_of(player);
      limits::check_region(sizes[component].in_blocks, most_entries, "entries");
      ++surveys[i].new_infosets[player];
      if (infosets != nullptr) infosets->push_back(extend_key(place->first, player));
      return below;
    });
    for (std::size_t step = 0; step < path.size(); ++step) state->undo();
  }
  std::vector<std::uint32_t> first_roots(roots.size(), kNoIndex);
  for (const auto i : indices(roots.size())) {
    surveys[i].root = roots[i];
    std::uint32_t& first = first_roots[components.find_set(i)];
    surveys[i].first_root = first = std::min(first, roots[i]);
  }
  return surveys;
}

ByPlayer<std::vector<std::int64_t>> Trunk::number_infosets(std::span<const RootSurvey> surveys) {
  ByPlayer<std::vector<std::int64_t>> first_numbers(region_.trees.size());
  for (const Player player : region_.players()) {
    std::int64_t next = 1;
    std::size_t numbered = 0;
    const auto number_up_to = [&](std::size_t count) {
      for (; numbered < count; ++numbered, ++next) {
        const Key key = walk_order_[player][numbered];
        region_.trees[player].set_number(
            by_key_[player].at(key),
            game_.keys_are_numbers() ? static_cast<std::int64_t>(key) : next);
      }
    };
    for (const auto root : indices(roots_.size())) {
      number_up_to(infosets_before_[player][root]);
      first_numbers[player].push_back(next);
      next += surveys[root].new_infosets[player];
    }
    number_up_to(walk_order_[player].size());
  }
  return first_numbers;
}

}  // namespace efce
