#include "pipeline/play/mediator.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/text/message.hpp"
#include "io/text/number.hpp"
#include "model/game/chance.hpp"
#include "model/game/walk.hpp"

namespace efce {

Mediator::Mediator(Plan& plan) : plan_(plan), state_(plan.prepared().cut.game().start()) {}

void Mediator::restart() {
  for (; !history_.empty(); history_.pop_back()) state_->undo();
  subgame_.reset();
  advised_ = {};
  left_at_ = {};
  has_left_ = {};
}

std::optional<std::size_t> Mediator::subgame_ahead() const {
  if (is_chance() || loaded().find(mover(), state_->infoset())) return {};
  return plan_.prepared().cut.subgame_on(history_);
}

Infoset Mediator::locate() {
  if (const auto infoset = loaded().find(mover(), state_->infoset())) return *infoset;
  subgame_ = plan_.subgame(plan_.prepared().cut.subgame_on(history_));
  const Plan::LoadedRegion& entered = *subgame_;
  for (const Player player : players()) {
    const SequenceTree& tree = plan_.trunk().region.trees[player];
    const auto borrowed = [&](Infoset infoset) {
      return infoset == kDummyInfoset ? infoset : entered.find(player, tree[infoset].key).value();
    };
    Sequence& advised = advised_[player];
    advised = entered.region.trees[player][borrowed(tree.infoset_of(advised))].sequence(
        tree.action_of(advised));
    if (auto& left = left_at_[player])
      left = find_trigger(player, borrowed(left->infoset), advised);
  }
  return loaded().find(state_->player(), state_->infoset()).value();
}

std::optional<Trigger> Mediator::find_trigger(Player player, Infoset infoset, Sequence row) const {
  const std::vector<Trigger> triggers =
      triggers_at(plan_.prepared().slots.triggers(player), loaded().region.trees[player], infoset);
  const auto found = std::ranges::find(triggers, row, &Trigger::row);
  return found == triggers.end() ? std::nullopt : std::optional(*found);
}

std::optional<Trigger> Mediator::offer(Player player) {
  if (!advises(player)) return {};
  if (history_.empty()) {
    if (const auto trigger = find_trigger(player, kDummyInfoset, kEmptySequence)) return trigger;
  }
  if (mover() != player) return {};
  const Infoset infoset = locate();
  return find_trigger(player, infoset, advised_[player]);
}

void Mediator::opt_out(Player player, const Trigger& offer) {
  leave(player);
  left_at_[player] = offer;
}

std::optional<Trigger> Mediator::trigger_after(int advised) {
  const Player player = mover();
  const Infoset infoset = locate();
  return find_trigger(player, infoset, loaded().region.trees[player][infoset].sequence(advised));
}

std::vector<double> Mediator::advice() {
  const Player player = mover();
  if (player == kChancePlayer) return outcome_probabilities(*state_);
  if (!advises(player)) return {};
  const Infoset infoset = locate();
  std::vector<double> chances;
  double total = 0;
  const Region& region = loaded().region;
  BySeat<Sequence> situation = advised_;
  for (const Sequence sequence : region.trees[player][infoset].sequences()) {
    situation[player] = sequence;
    chances.push_back(
        std::max(0.0, loaded().table[region.entry({situation.data(), region.trees.size()})]));
    total += chances.back();
  }
  if (total <= 0) return {};
  for (double& chance : chances) chance /= total;
  return chances;
}

std::optional<int> Mediator::advise(std::uint64_t random) {
  const std::vector<double> chances = advice();
  std::optional<int> drawn;
  double left = unit_interval(random);
  for (int action = 0; action < std::ssize(chances) && left >= 0; ++action) {
    if (chances[action] > 0) drawn = action;
    left -= chances[action];
  }
  return drawn;
}

void Mediator::play(std::optional<int> advised, int action) {
  if (const Player player = mover();
      advised && advised != action && !is_chance() && advises(player)) {
    left_at_[player] = trigger_after(*advised);
    if (!left_at_[player]) {
      const bool is_committed = plan_.prepared().slots.triggers(player).is_committed();
      throw InputError(fmt::format("the advice {} is binding, as player {} {}",
                                   excerpt(move_name(*state_, *advised)), player + 1,
                                   is_committed ? "is committed" : "did not opt out"));
    }
  }
  witness(advised, action);
}

void Mediator::witness(std::optional<int> advised, int action) {
  if (const Player player = mover(); player != kChancePlayer && advises(player)) {
    if (advised) {
      const Infoset infoset = locate();
      advised_[player] = loaded().region.trees[player][infoset].sequence(*advised);
    }
    if (advised != action) leave(player);
  }
  state_->apply(action);
  history_.push_back(action);
}

int parse_move(const State& state, std::string_view move) {
  constexpr int kListed = 100;
  const int actions = state.action_count();
  if (actions == 0)
    throw InputError(fmt::format("{} comes after the end of the game", excerpt(move)));
  if (const auto number = move.starts_with('#') ? parse_integer(move.substr(1)) : std::nullopt) {
    if (*number >= 1 && *number <= actions) return static_cast<int>(*number) - 1;
  }
  std::vector<int> matches;
  for (int action = 0; action < actions; ++action) {
    if (!move.empty() && state.action_label(action) == move) matches.push_back(action);
  }
  if (matches.size() == 1) return matches.front();

  std::string legal;
  for (int action = 0; action < std::min(actions, kListed); ++action) {
    const std::string name = move_name(state, action);
    const std::string label = move_label(state, action);
    legal += " " + (name == label ? name : excerpt(label));
  }
  throw InputError(fmt::format(
      "{} is {} of {} here. The legal moves are:{}{}", excerpt(move),
      matches.empty() ? "not a move" : "the label of several moves",
      state.player() == kChancePlayer ? "chance" : fmt::format("player {}", state.player() + 1),
      legal, actions > kListed ? " ..." : ""));
}

}  // namespace efce
