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
  SituationName name;
  region.for_each_entry([&](Situation situation, Entry entry) {
    if (entry >= region.layout.own_entries()) return;
    region.name_situation(situation, name);
    all_new = plan.emplace(name, table[entry]).second && all_new;
  });
  return all_new;
}

NaiveGame::NaiveGame(const Game& game, SafetySettings safety, WelfareWeights weights)
    : safety_(std::move(safety)),
      weights_(std::move(weights)),
      numbers_(game.player_count()),
      infosets_(game.player_count()) {
  add_nodes(*game.start(), {.sequences = alone(0, {})});
  for (const Node& node : nodes_) {
    const auto add = [&](Player replaced, SequenceName row) {
      SituationName situation = node.sequences;
      situation[replaced] = row;
      situations_.insert(situation);
      if (node.infoset == 0 || situation[node.player] != node.sequences[node.player]) return;
      for (const SequenceName action : sequences(node.player, node.infoset)) {
        situation[node.player] = action;
        movers_[situation].insert(node.player);
      }
    };
    add(0, node.sequences[0]);
    for (const Player player : players()) add(player, {});
    for (int above = node.parent; above >= 0; above = nodes_[above].parent) {
      for (const SequenceName row : sequences(nodes_[above].player, nodes_[above].infoset))
        add(nodes_[above].player, row);
    }
  }
}

SituationName NaiveGame::alone(Player player, SequenceName sequence) const {
  SituationName situation(players().size());
  situation[player] = sequence;
  return situation;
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
    node.payoffs = payoffs_of(state);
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
  Owners owners(players().size(), {{0, kInTrunk}});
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
  double error = std::abs(plan.at(alone(0, {})) - 1);
  for (const SituationName& situation : situations_) {
    if (!std::isfinite(plan.at(situation))) return kInfinity;
    error = std::max(error, -plan.at(situation));
    for (const Player player : players()) {
      if (situation[player].action != 1) continue;
      if (safety_.mediator == MediatorKind::kInformed && !movers_.at(situation).contains(player))
        continue;
      bool has_entries = true;
      const auto entry_with = [&](SequenceName sequence) {
        SituationName other = situation;
        other[player] = sequence;
        has_entries = has_entries && situations_.contains(other);
        return has_entries ? plan.at(other) : 0;
      };
      double left = entry_with(infosets_[player].at(situation[player].infoset).parent);
      for (const SequenceName action : sequences(player, situation[player].infoset))
        left -= entry_with(action);
      if (has_entries) error = std::max(error, std::abs(left));
    }
  }
  return error;
}

double NaiveGame::welfare(const WholePlan& plan) const {
  return weights_.welfare(players(), [&](Player player) { return payoff(plan, player); });
}

double NaiveGame::at_leaves(const WholePlan& plan, Player player, SequenceName played,
                            SequenceName advised) const {
  double value = 0;
  for (const Node& node : nodes_) {
    if (node.infoset != 0 || node.sequences[player] != played) continue;
    SituationName situation = node.sequences;
    situation[player] = advised;
    value += node.chance * node.payoffs[player] * plan.at(situation);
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
  if (std::ranges::count(safety_.committed, player) > 0) return {};
  if (safety_.solution_concept == Concept::kNfcce)
    return {{SequenceName{}, deviate(plan, player, {}, {}) - obey(plan, player, {})}};
  const bool is_informed = safety_.mediator == MediatorKind::kInformed;
  Gains gains;
  for (const auto& [number, facts] : infosets_[player]) {
    if (safety_.solution_concept == Concept::kEfcce || is_informed) {
      double best = -kInfinity;
      double obeying = 0;
      for (const SequenceName action : sequences(player, number)) {
        if (facts.actions > 1 || is_informed)
          best = std::max(best, deviate(plan, player, action, facts.parent));
        obeying += obey(plan, player, action);
      }
      gains[{number, 0}] = best - obeying;
    }
    if (safety_.solution_concept != Concept::kEfce) continue;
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
  const auto leaving = [&](SequenceName trigger) {
    return gains.contains(trigger) ? gains.at(trigger) : -kInfinity;
  };
  double sum = 0;
  for (const auto infoset : children(player, from)) {
    double staying = 0;
    for (const SequenceName next : sequences(player, infoset))
      staying += total(gains, player, next);
    sum += std::max(leaving({infoset, 0}), staying);
  }
  return std::max(leaving(from), sum);
}

double NaiveGame::total_gain(const WholePlan& plan) const {
  double sum = 0;
  for (const Player player : players()) sum += total(gains(plan, player), player);
  return sum;
}

double NaiveGame::total_excess(const WholePlan& plan, const WholePlan& blueprint) const {
  double sum = 0;
  for (const Player player : players()) {
    Gains excess = gains(plan, player);
    for (const auto& [trigger, gain] : gains(blueprint, player)) {
      excess[trigger] -= std::max(0.0, gain);
    }
    sum += total(excess, player);
    if (safety_.floors.are_blueprints)
      sum += std::max(0.0, payoff(blueprint, player) - payoff(plan, player));
  }
  return sum;
}

}  // namespace efce::test
// NOLINTEND(misc-no-recursion)
