// Brute force and plain recursion, for games of a few hundred nodes.
// NOLINTBEGIN(misc-no-recursion)
#include "tests/support/naive_game.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/outcome.hpp"

namespace efce::test {

bool add_entries(WholePlan& plan, const Region& region, std::span<const double> table) {
  bool all_new = true;
  region.for_each_entry([&](const PerPlayer<Sequence>& pair, Entry entry) {
    if (entry >= region.layout.own_entries()) return;
    const Pair name{region.trees[0].name(pair[0]), region.trees[1].name(pair[1])};
    all_new = plan.emplace(name, table[entry]).second && all_new;
  });
  return all_new;
}

NaiveGame::NaiveGame(const Game& game, Concept solution_concept, WelfareWeights weights)
    : solution_concept_(solution_concept), weights_(weights) {
  add_nodes(*game.start(), {});
  std::set<PerPlayer<std::int64_t>> connected{{0, 0}};
  for (const Node& node : nodes_) {
    if (node.infoset == 0) continue;
    PerPlayer<std::int64_t> both{};
    both[node.player] = node.infoset;
    connected.insert(both);
    for (int above = node.parent; above >= 0; above = nodes_[above].parent) {
      if (nodes_[above].player == node.player) continue;
      both[1 - node.player] = nodes_[above].infoset;
      connected.insert(both);
    }
  }
  for (const auto& both : connected) {
    for (const SequenceName first : sequences(0, both[0])) {
      for (const SequenceName second : sequences(1, both[1])) pairs_.insert({first, second});
    }
  }
}

void NaiveGame::add_nodes(State& state, Node node) {
  const int actions = state.action_count();
  if (actions > 0 && state.player() == kChancePlayer) {
    for (int action = 0; action < actions; ++action) {
      const double chance = node.chance * state.chance_probability(action);
      state.apply(action);
      add_nodes(state, {node.parent, node.depth + 1, node.sequences, chance});
      state.undo();
    }
    return;
  }
  if (actions == 0) {
    node.payoffs = state.payoffs();
  } else {
    node.player = state.player();
    auto& numbers = numbers_[node.player];
    node.infoset = numbers.emplace(state.infoset(), numbers.size() + 1).first->second;
    infosets_[node.player][node.infoset] = {node.sequences[node.player], actions};
  }
  Node child{static_cast<int>(nodes_.size()), node.depth + 1, node.sequences, node.chance};
  nodes_.push_back(node);
  for (int action = 0; action < actions; ++action) {
    child.sequences[node.player] = {node.infoset, action + 1};
    state.apply(action);
    add_nodes(state, child);
    state.undo();
  }
}

std::vector<SequenceName> NaiveGame::sequences(Player player, std::int64_t infoset) const {
  if (infoset == 0) return {SequenceName{}};
  std::vector<SequenceName> all;
  for (int action = 1; action <= infosets_[player].at(infoset).actions; ++action) {
    all.push_back({infoset, action});
  }
  return all;
}

std::vector<std::int64_t> NaiveGame::children(Player player, SequenceName sequence) const {
  std::vector<std::int64_t> all;
  for (const auto& [number, facts] : infosets_[player]) {
    if (facts.parent == sequence) all.push_back(number);
  }
  return all;
}

NaiveGame::Owners NaiveGame::cut(int depth) const {
  Owners owners{{{{0, kInTrunk}}, {{0, kInTrunk}}}};
  const auto owner = [&](const Node& node) -> std::int64_t& {
    return owners[node.player].emplace(node.infoset, &node - nodes_.data()).first->second;
  };
  const auto until_settled = [&](const auto& changes) {
    for (bool changed = true; std::exchange(changed, false);) {
      for (const Node& node : nodes_) {
        if (node.infoset != 0 && node.parent >= 0) {
          changed = changes(owner(nodes_[node.parent]), owner(node)) || changed;
        }
      }
    }
  };
  // Each infoset starts in a component of its own, named after its first node.
  for (const Node& node : nodes_) {
    if (owner(node) != kInTrunk && node.depth < depth) owner(node) = kInTrunk;
  }
  until_settled([](std::int64_t& above, std::int64_t below) {
    return below == kInTrunk && std::exchange(above, kInTrunk) != kInTrunk;
  });
  until_settled([](std::int64_t& above, std::int64_t& below) {
    if (above == kInTrunk || above == below) return false;
    above = below = std::min(above, below);
    return true;
  });
  std::set<std::int64_t> firsts;
  for (const Node& node : nodes_) firsts.insert(owner(node));
  firsts.insert(kInTrunk);
  for (auto& own : owners) {
    for (auto& [number, first] : own) first = std::distance(firsts.begin(), firsts.find(first)) - 1;
  }
  return owners;
}

double NaiveGame::consistency_error(const WholePlan& plan) const {
  double error = std::abs(plan.at({}) - 1);
  for (const Pair& pair : pairs_) {
    if (!std::isfinite(plan.at(pair))) return kInfinity;
    error = std::max(error, -plan.at(pair));
    for (const Player player : {0, 1}) {
      if (pair[player].action != 1) continue;
      Pair other = pair;
      other[player] = infosets_[player].at(pair[player].infoset).parent;
      double left = plan.at(other);
      for (const SequenceName sequence : sequences(player, pair[player].infoset)) {
        other[player] = sequence;
        left -= plan.at(other);
      }
      error = std::max(error, std::abs(left));
    }
  }
  return error;
}

double NaiveGame::welfare(const WholePlan& plan) const {
  return weights_.of[0] * payoff(plan, 0) + weights_.of[1] * payoff(plan, 1);
}

double NaiveGame::at_leaves(const WholePlan& plan, Player player, SequenceName played,
                            SequenceName advised) const {
  double value = 0;
  for (const Node& node : nodes_) {
    if (node.infoset != 0 || node.sequences[player] != played) continue;
    Pair pair = node.sequences;
    pair[player] = advised;
    value += node.chance * node.payoffs[player] * plan.at(pair);
  }
  return value;
}

double NaiveGame::obey(const WholePlan& plan, Player player, SequenceName sequence) const {
  double value = at_leaves(plan, player, sequence, sequence);
  for (const auto infoset : children(player, sequence)) {
    for (const SequenceName next : sequences(player, infoset)) value += obey(plan, player, next);
  }
  return value;
}

double NaiveGame::deviate(const WholePlan& plan, Player player, SequenceName sequence,
                          SequenceName trigger) const {
  double value = at_leaves(plan, player, sequence, trigger);
  for (const auto infoset : children(player, sequence)) {
    double best = -kInfinity;
    for (const SequenceName next : sequences(player, infoset)) {
      best = std::max(best, deviate(plan, player, next, trigger));
    }
    value += best;
  }
  return value;
}

NaiveGame::Gains NaiveGame::gains(const WholePlan& plan, Player player) const {
  if (solution_concept_ == Concept::kNfcce)
    return {{SequenceName{}, deviate(plan, player, {}, {}) - obey(plan, player, {})}};
  Gains gains;
  for (const auto& [number, facts] : infosets_[player]) {
    if (solution_concept_ == Concept::kEfcce) {
      double best = -kInfinity;
      double obeying = 0;
      for (const SequenceName action : sequences(player, number)) {
        if (facts.actions > 1) best = std::max(best, deviate(plan, player, action, facts.parent));
        obeying += obey(plan, player, action);
      }
      gains[{number, 0}] = best - obeying;
      continue;
    }
    for (const SequenceName trigger : sequences(player, number)) {
      double best = -kInfinity;
      for (const SequenceName other : sequences(player, number)) {
        if (other != trigger) best = std::max(best, deviate(plan, player, other, trigger));
      }
      gains[trigger] = best - obey(plan, player, trigger);
    }
  }
  return gains;
}

double NaiveGame::total(const Gains& gains, Player player, SequenceName from) const {
  if (solution_concept_ == Concept::kNfcce) return std::max(0.0, gains.at({}));
  double sum = 0;
  for (const auto infoset : children(player, from)) {
    if (solution_concept_ == Concept::kEfcce) {
      double later = 0;
      for (const SequenceName next : sequences(player, infoset))
        later += total(gains, player, next);
      sum += std::max(gains.at({infoset, 0}), later);
      continue;
    }
    for (const SequenceName next : sequences(player, infoset)) {
      sum += std::max(gains.at(next), total(gains, player, next));
    }
  }
  return sum;
}

double NaiveGame::total_excess(const WholePlan& plan, const WholePlan& blueprint) const {
  double sum = 0;
  for (const Player player : {0, 1}) {
    Gains excess = gains(plan, player);
    for (const auto& [trigger, gain] : gains(blueprint, player)) {
      excess[trigger] -= std::max(0.0, gain);
    }
    sum += total(excess, player);
  }
  return sum;
}

}  // namespace efce::test
// NOLINTEND(misc-no-recursion)
