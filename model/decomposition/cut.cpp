#include "model/decomposition/cut.hpp"

#include <fmt/ranges.h>

#include "model/decomposition/region_builder.hpp"
#include "model/game/walk.hpp"

namespace efce {

Cut::Cut(Trunk trunk, std::span<const RootSurvey> surveys)
    : trunk_(std::move(trunk)), first_numbers_(trunk_.number_infosets(surveys)) {
  std::uint32_t count = 0;
  for (const RootSurvey& survey : surveys) {
    subgame_of_root_.push_back(
        survey.first_root == survey.root ? count++ : subgame_of_root_[survey.first_root]);
  }
  roots_ = JaggedArray<std::uint32_t>::collect(count, [&](const auto& put) {
    for (const auto root : indices(surveys.size())) put(subgame_of_root_[root], root);
  });
}

Cut Cut::of(const Game& game, int depth) {
  Trunk trunk(game, depth);
  std::vector<RootSurvey> surveys(trunk.root_count());
  for (const auto group : indices(trunk.group_count())) {
    for (const RootSurvey& survey : trunk.survey(group)) surveys[survey.root] = survey;
  }
  return {std::move(trunk), surveys};
}

Region Cut::subgame(std::size_t subgame, Names names) const try {
  using Position = RegionBuilder::Position;
  const Range<Player> players = trunk_.region().players();
  RegionBuilder builder(players, /*is_trunk=*/false, names);
  const bool keys_are_numbers = game().keys_are_numbers();
  const auto state = game().start();
  for (const std::uint32_t root : roots_[subgame]) {
    const std::vector<int> path = trunk_.path_to(root);
    Position start{.chance = trunk_.chance_of(root)};
    for (const int action : path) {
      if (state->player() == kChancePlayer) {
        start = builder.after_counted_chance(start);
        state->apply(action);
        continue;
      }
      const auto [next, borrowed] = builder.add_move(*state, start);
      if (borrowed != nullptr) {
        borrowed->own = false;
        borrowed->in_trunk = trunk_.find(next.mover, borrowed->key).value();
        borrowed->number = trunk_.region().trees[next.mover][borrowed->in_trunk].number;
      }
      start = builder.after(next, action);
      state->apply(action);
    }

    BySeat<std::int64_t> numbers{};
    for (const Player player : players) numbers[player] = first_numbers_[player][root];
    walk(*state, start, [&](const Position& parent, int action) -> std::optional<Position> {
      const Position position = builder.after(parent, action);
      if (state->action_count() == 0) {
        builder.add_leaf(*state, position);
        return std::nullopt;
      }
      const auto [next, record] = builder.add_move(*state, position);
      if (record == nullptr) return next;
      if (trunk_.find(next.mover, record->key)) {
        throw InputError(fmt::format(
            "the game promises public states, but its infoset '{}' has nodes at different depths",
            state->infoset_name()));
      }
      record->number =
          keys_are_numbers ? static_cast<std::int64_t>(record->key) : numbers[next.mover]++;
      return next;
    });
    for (std::size_t step = 0; step < path.size(); ++step) state->undo();
  }
  Region region = std::move(builder).finish();
  region.offsets = trunk_.region().offsets;
  return region;
} catch (const limits::RegionTooLarge& error) {
  throw limits::RegionTooLarge(fmt::format("subgame {} {}: cut deeper", subgame, error.what()));
}

std::string Cut::label(std::size_t subgame) const {
  const auto state = game().start();
  std::vector<std::string> moves;
  std::string name;
  bool lengths_differ = false;
  for (const std::uint32_t root : roots_[subgame]) {
    const bool is_first = root == roots_[subgame].front();
    const std::vector<int> path = trunk_.path_to(root);
    lengths_differ = lengths_differ || (!is_first && path.size() != moves.size());
    if (is_first || path.size() < moves.size()) moves.resize(path.size());
    for (const auto step : indices(path.size())) {
      if (step < moves.size()) {
        std::string move = state->action_label(path[step]);
        if (move.empty()) move = move_name(*state, path[step]);
        moves[step] = is_first || move == moves[step] ? move : "*";
      }
      state->apply(path[step]);
    }
    name = is_first || name == state->public_name() ? state->public_name() : "";
    for (std::size_t step = 0; step < path.size(); ++step) state->undo();
  }
  if (moves.empty()) return "the whole game";
  if (lengths_differ) moves.emplace_back("...");
  return name.empty() ? fmt::format("{}", fmt::join(moves, " ")) : name;
}

std::string history_text(const Game& game, std::span<const int> actions) {
  const auto state = game.start();
  std::string text;
  for (const int action : actions) {
    text += (text.empty() ? "" : " ") + move_name(*state, action);
    state->apply(action);
  }
  return text;
}

std::string place_after(const Game& game, std::span<const int> actions) {
  if (actions.empty()) return "at the start of the game";
  return fmt::format("after the moves '{}'", history_text(game, actions));
}

std::string move_label(const State& state, int action) {
  std::string label = state.action_label(action);
  bool usable = !label.empty() && label.front() != '#';
  for (int other = 0; usable && other < state.action_count(); ++other) {
    usable = other == action || state.action_label(other) != label;
  }
  return usable ? label : fmt::format("#{}", action + 1);
}

std::string move_name(const State& state, int action) {
  const std::string label = move_label(state, action);
  const bool is_word = label.find_first_of(" \t\r\n\"") == std::string::npos;
  return is_word ? label : fmt::format("#{}", action + 1);
}

}  // namespace efce
