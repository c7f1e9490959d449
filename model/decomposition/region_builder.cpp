#include "model/decomposition/region_builder.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/game/chance.hpp"
#include "model/game/walk.hpp"
#include "model/size/limits.hpp"

namespace efce {

RegionBuilder::RegionBuilder(bool is_trunk, Names names) : names_(names) {
  for (auto& found : found_) found.push_back({.own = is_trunk});
  for (auto& texts : texts_) texts.close();
}

void RegionBuilder::add_text(const State& state, Player player) {
  auto& bytes = texts_[player].items;
  const auto append = [&](const std::string& text) {
    bytes.insert(bytes.end(), text.begin(), std::find(text.begin(), text.end(), '\0'));
  };
  append(state.infoset_name());
  for (int action = 0; action < state.action_count(); ++action) {
    bytes.push_back('\0');
    append(state.action_label(action));
  }
  limits::check_region(std::ssize(bytes), 4 * limits::kRegionEntries, "bytes of labels");
  texts_[player].close();
}

RegionBuilder::Position RegionBuilder::add_chance(const State& state, Position position) {
  const std::vector<double> probabilities = outcome_probabilities(state);
  has_chance_ = true;
  outcomes_.resize(position.outcomes.last);
  outcomes_.insert(outcomes_.end(), probabilities.begin(), probabilities.end());
  position.mover = kChancePlayer;
  position.outcomes = {position.outcomes.last, indices(outcomes_.size()).last};
  return position;
}

std::pair<RegionBuilder::Position, InfosetRecord*> RegionBuilder::add_move(
    const State& state, const Position& position) {
  limits::check_region(++nodes_, limits::kRegionNodes, "nodes");
  const Player player = mover_of(state);
  if (player == kChancePlayer) return {add_chance(state, position), nullptr};
  auto& found = found_[player];
  const auto depth = static_cast<std::uint16_t>(position.depth);
  const auto actions = static_cast<std::uint32_t>(action_count_of(state));
  const auto [place, is_new] = by_key_[player].try_emplace(state.infoset(), found.size());
  if (is_new) {
    if (names_ == Names::kWith) add_text(state, player);
    found.push_back({.key = place->first,
                     .parent = position.sequences[player],
                     .actions = actions,
                     .depth = depth,
                     .text = place->second,
                     .first = Sequence(found.back().sequences().last)});
    limits::check_region(std::int64_t{found.back().first} + actions, limits::kRegionEntries,
                         "entries");
  }
  InfosetRecord& record = found[place->second];
  if (record.parent != position.sequences[player] || record.actions != actions) {
    throw InputError(fmt::format(
        "the game has imperfect recall: two nodes of player {}'s infoset '{}' differ in {}",
        player + 1, state.infoset_name(),
        record.actions != actions ? "their number of actions" : "that player's earlier moves"));
  }
  record.depth = std::min(record.depth, depth);
  meetings_[player].emplace_back(place->second, position.infosets[1 - player]);

  Position next = position;
  next.mover = player;
  next.infosets[player] = place->second;
  next.sequences[player] = record.first;
  return {next, is_new ? &record : nullptr};
}

void RegionBuilder::add_leaf(const State& state, const Position& position) {
  limits::check_region(++nodes_, limits::kRegionNodes, "nodes");
  leaves_.push_back({position.sequences, state.payoffs(), position.chance});
  for (const double payoff : leaves_.back().payoffs) limits::check_payoff(payoff);
}

Region RegionBuilder::finish() && {
  Region region;
  region.leaves = std::move(leaves_);
  region.texts = std::move(texts_);
  region.has_chance = has_chance_;
  PerPlayer<std::vector<Infoset>> places;
  for (const Player player : {0, 1}) {
    by_key_[player] = {};
    const SequenceTree& tree = region.trees[player] = SequenceTree(found_[player], places[player]);
    std::vector<Sequence> renamed;
    for (const Infoset place : places[player]) {
      for (const Sequence sequence : tree[place].sequences()) renamed.push_back(sequence);
    }
    for (Leaf& leaf : region.leaves) leaf.sequences[player] = renamed[leaf.sequences[player]];
    region.leaves_by_sequence[player] =
        JaggedArray<std::uint32_t>::collect(renamed.size(), [&](const auto& put) {
          for (const auto i : indices(region.leaves.size())) {
            put(region.leaves[i].sequences[player], i);
          }
        });
  }
  PerPlayer<JaggedArray<Infoset>> met;
  for (const Player player : {0, 1}) {
    met[player] = JaggedArray<Infoset>::collect(places[player].size(), [&](const auto& put) {
      for (const auto& [own, other] : meetings_[player]) {
        put(places[player][own], places[1 - player][other]);
      }
    });
  }
  region.layout = Layout(region.trees, met);
  return region;
}

}  // namespace efce
