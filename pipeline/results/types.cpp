#include "pipeline/results/types.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include <fmt/format.h>

#include "io/text/decode.hpp"
#include "model/game/catalog.hpp"
#include "model/game/walk.hpp"

namespace efce {
namespace {

/// No caption has room for more moves than this.
constexpr std::size_t kDeepestTurn = 12;

/// Labels by their numbers, which are in the order in which the game first offers them.
using Words = std::vector<int>;
/// This word stands for a move that a player does not know.
constexpr int kUnseen = 0;

/// What a player knows at an infoset.
struct Knowledge {
  Words type;
  Words seen;
};

class KnowledgeFinder {
 public:
  explicit KnowledgeFinder(const Game& game) {
    const auto state = game.start();
    walk(*state, Fork{}, [&](const Fork& parent, int action) -> std::optional<Fork> {
      path_.resize(parent.depth);
      if (action >= 0) path_.push_back({parent.mover, offered_[parent.depth][action]});
      if (state->action_count() == 0 || path_.size() > kDeepestTurn) return {};
      Words& offered = offered_[path_.size()];
      offered.clear();
      for (int each = 0; each < state->action_count(); ++each)
        offered.push_back(word_for(*state, each));
      if (state->player() != kChancePlayer) meet(state->player(), state->infoset());
      return Fork{path_.size(), state->player()};
    });
  }

  /// There is none for an infoset that lies too deep.
  [[nodiscard]] std::optional<Knowledge> at(Player player, Key infoset) const {
    const auto found = shared_[player].find(infoset);
    if (found == shared_[player].end()) return {};
    Knowledge known;
    bool has_moved = false;
    for (const auto [mover, word] : found->second) {
      has_moved = has_moved || mover == player;
      if (mover == kChancePlayer && word == kUnseen) continue;
      (mover == kChancePlayer && !has_moved ? known.type : known.seen).push_back(word);
    }
    return known;
  }

  [[nodiscard]] std::string text_of(const Words& words) const {
    std::string text;
    for (const int word : words) text += (text.empty() ? "" : ", ") + labels_[word];
    return text;
  }

 private:
  struct Fork {
    std::size_t depth = 0;
    Player mover = kChancePlayer;
  };
  struct Step {
    Player mover = kChancePlayer;
    int word = kUnseen;
  };

  int word_for(const State& state, int action) {
    std::string label = state.action_label(action);
    if (label.empty()) label = fmt::format("#{}", action + 1);
    const auto [found, is_new] = words_.try_emplace(label, static_cast<int>(labels_.size()));
    if (is_new) labels_.push_back(std::move(label));
    return found->second;
  }

  void meet(Player player, Key infoset) {
    std::vector<Step>& shared = shared_[player].try_emplace(infoset, path_).first->second;
    for (const auto place : indices(shared.size())) {
      if (place >= path_.size() || path_[place].word != shared[place].word)
        shared[place].word = kUnseen;
    }
  }

  std::vector<std::string> labels_{"?"};
  std::unordered_map<std::string, int> words_;
  std::vector<Step> path_;
  /// The moves at each node of the path.
  std::array<Words, kDeepestTurn + 1> offered_;
  /// For each infoset, the moves that all its nodes so far have in common.
  BySeat<std::unordered_map<Key, std::vector<Step>>> shared_;
};

/// A type's place in the order of the rows, and its label.
using Type = std::pair<Words, std::string>;

/// The advice to each type after the same known moves.
struct Choice {
  std::string after;
  std::map<Type, const InfosetAdvice*> types;
};

using TypedInfosets = std::vector<std::pair<Words, const CatalogInfoset*>>;

/// Names are put in order by these.
Words numbers_in(std::string_view name) {
  Words numbers;
  for (const char* next = name.begin(); next != name.end();) {
    int number = 0;
    const char* const end = std::from_chars(next, name.end(), number).ptr;
    if (end != next) numbers.push_back(number);
    next = std::max(end, next + 1);
  }
  return numbers;
}

/// Where known outcomes do not tell the infosets apart, as when one outcome deals all cards, their
/// names stand for the types.
Choice choice_of(const KnowledgeFinder& finder, const Words& seen, const TypedInfosets& infosets,
                 const Strategies::value_type& strategy) {
  std::set<Words> types;
  for (const auto& [type, infoset] : infosets) types.insert(type);
  const bool has_labels = types.size() == infosets.size() && !types.contains({});
  Choice choice{finder.text_of(seen)};
  for (const auto& [type, infoset] : infosets) {
    Type row{type, finder.text_of(type)};
    if (!has_labels) {
      row = {numbers_in(infoset->name), std::string(trim(infoset->name))};
      row.first.push_back(static_cast<int>(choice.types.size()));
      if (row.second.empty()) row.second = fmt::format("infoset {}", infoset->number);
    }
    choice.types.emplace(std::move(row), &strategy.at(infoset->number));
  }
  return choice;
}

AdviceByType::Cell cell_for(const InfosetAdvice& advice, std::size_t action) {
  // A solver leaves a trace of the lines that it abandons.
  constexpr double kLeastReach = 1e-7;
  if (advice.probabilities.empty()) return {};
  return {advice.probabilities[action], advice.reach > kLeastReach};
}

AdviceByType table_of_actions(const Choice& choice, const std::vector<std::string>& actions) {
  AdviceByType table{.after = choice.after, .columns = actions};
  for (const auto& [type, advice] : choice.types) {
    table.types.push_back(type.second);
    auto& row = table.cells.emplace_back();
    for (const auto action : indices(actions.size())) row.push_back(cell_for(*advice, action));
    table.reach += advice->reach;
  }
  return table;
}

/// Of two actions, the one that later types are advised more, such as a call with a high card.
std::size_t rising_action(std::span<const Choice> choices) {
  double trend = 0;
  for (const Choice& choice : choices) {
    double place = -static_cast<double>(choice.types.size() - 1) / 2;
    for (const auto& [type, advice] : choice.types) {
      if (!advice->probabilities.empty()) trend += place * (advice->probabilities[1] - 0.5);
      ++place;
    }
  }
  return trend < 0 ? 0 : 1;
}

/// One table for several choices between the same two actions, or nothing if they have few types in
/// common.
std::optional<AdviceByType> table_of_choices(std::span<const Choice> choices,
                                             const std::vector<std::string>& actions) {
  std::set<Type> types;
  std::size_t infosets = 0;
  for (const Choice& choice : choices) {
    for (const auto& [type, advice] : choice.types) types.insert(type);
    infosets += choice.types.size();
  }
  if (actions.size() != 2 || choices.size() < 2 || 3 * infosets < 2 * types.size() * choices.size())
    return {};
  const std::size_t action = rising_action(choices);
  AdviceByType table{.actions = std::array{actions[action], actions[1 - action]}};
  for (const Choice& choice : choices)
    table.columns.push_back(choice.after.empty() ? "no move" : choice.after);
  for (const Type& type : types) {
    table.types.push_back(type.second);
    auto& row = table.cells.emplace_back(choices.size());
    for (const auto column : indices(choices.size())) {
      const auto found = choices[column].types.find(type);
      if (found == choices[column].types.end()) continue;
      row[column] = cell_for(*found->second, action);
      table.reach += found->second->reach;
    }
  }
  return table;
}

/// A player's infosets that have the same actions, by the moves that are known there.
struct Menu {
  std::vector<std::string> actions;
  std::map<Words, TypedInfosets> by_seen;
};

std::vector<Menu> menus_of(const KnowledgeFinder& finder, Player player,
                           const std::vector<CatalogInfoset>& infosets) {
  std::vector<Menu> menus;
  std::map<std::vector<std::string>, std::size_t> places;
  for (const CatalogInfoset& infoset : infosets) {
    std::optional<Knowledge> known = finder.at(player, infoset.key);
    if (!known || infoset.action_labels.size() < 2) continue;
    std::vector<std::string> actions = infoset.action_labels;
    for (const auto i : indices(actions.size())) {
      if (actions[i].empty()) actions[i] = fmt::format("#{}", i + 1);
    }
    const auto [place, is_new] = places.try_emplace(actions, menus.size());
    if (is_new) menus.push_back({std::move(actions)});
    menus[place->second].by_seen[known->seen].emplace_back(std::move(known->type), &infoset);
  }
  return menus;
}

}  // namespace

std::vector<AdviceByType> arrange_by_type(const Game& game, const Strategies& strategies) {
  const KnowledgeFinder finder(game);
  const Catalog catalog = list_infosets(game);
  std::vector<AdviceByType> tables;
  for (const Player player : players_of(catalog)) {
    const auto add = [&](AdviceByType table) {
      tables.emplace_back(std::move(table)).player = player;
    };
    for (const auto& [actions, by_seen] : menus_of(finder, player, catalog[player])) {
      std::vector<Choice> choices;
      for (const auto& [seen, infosets] : by_seen) {
        if (infosets.size() > 1)
          choices.push_back(choice_of(finder, seen, infosets, strategies[player]));
      }
      if (auto merged = table_of_choices(choices, actions)) {
        add(std::move(*merged));
      } else {
        for (const Choice& choice : choices) add(table_of_actions(choice, actions));
      }
    }
  }
  return tables;
}

}  // namespace efce
