#include "model/decomposition/region_builder.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/game/chance.hpp"
#include "model/game/walk.hpp"
#include "model/size/limits.hpp"

namespace efce {

RegionBuilder::RegionBuilder(Range<Player> players, bool is_trunk, Names names)
    : players_(players),
      names_(names),
      texts_(players.size()),
      found_(players.size()),
      by_key_(players.size()),
      decisions_(players.size()),
      leaves_(players.size()) {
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
  const Player player = mover_of(state, players_);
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

  Position next = position;
  next.mover = player;
  next.sequences[player] = record.first;
  for (const Player each : players_) decisions_[player].push_back(next.sequences[each]);
  return {next, is_new ? &record : nullptr};
}

void RegionBuilder::add_leaf(const State& state, const Position& position) {
  limits::check_region(++nodes_, limits::kRegionNodes, "nodes");
  const Payoffs payoffs = payoffs_of(state);
  for (const Player player : players_) limits::check_payoff(payoffs[player]);
  leaves_.add(position.sequences, payoffs, position.chance);
}

Region RegionBuilder::finish() && {
  Region region;
  region.leaves = std::move(leaves_);
  region.texts = std::move(texts_);
  region.has_chance = has_chance_;
  region.trees.resize(players_.size());
  region.leaves_by_sequence.resize(players_.size());
  for (const Player player : players_) {
    by_key_[player] = {};
    std::vector<Infoset> places;
    const SequenceTree& tree = region.trees[player] = SequenceTree(found_[player], places);
    std::vector<Sequence> renamed;
    for (const Infoset place : places) {
      for (const Sequence sequence : tree[place].sequences()) renamed.push_back(sequence);
    }
    const auto rename = [&](std::span<Sequence> situations) {
      for (std::size_t i = player; i < situations.size(); i += players_.size())
        situations[i] = renamed[situations[i]];
    };
    rename(region.leaves.situations());
    for (auto& nodes : decisions_) rename(nodes);
    region.leaves_by_sequence[player] =
        JaggedArray<std::uint32_t>::collect(renamed.size(), [&](const auto& put) {
          for (const auto i : indices(region.leaves.size())) {
            put(region.leaves[i].sequences[player], i);
          }
        });
  }
  region.layout = Layout(region.trees, decisions_);
  return region;
}

}  // namespace efce
