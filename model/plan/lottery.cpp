#include "model/plan/lottery.hpp"

#include <algorithm>

#include "model/size/limits.hpp"

namespace efce {
namespace {

/// Less probability than this is what rounding leaves, and gets no profile.
constexpr double kNegligible = 1e-15;

/// Takes the largest action at each infoset, and the least of those as that pure strategy's
/// probability. Calls `visit(probability, actions)`, subtracts, and repeats.
template <typename Visit>
void for_each_pure(const SequenceTree& tree, Continuation left, const Visit& visit) {
  while (left[kEmptySequence] > kNegligible) {
    stop_point();
    std::vector<Sequence> path{kEmptySequence};
    for (std::size_t next = 0; next < path.size(); ++next) {
      for (const Infoset child : tree.children(path[next])) {
        const auto actions = std::span(left).subspan(tree[child].first, tree[child].actions);
        path.push_back(tree[child].sequence(std::ranges::max_element(actions) - actions.begin()));
      }
    }
    double probability = kInfinity;
    for (const Sequence sequence : path) probability = std::min(probability, left[sequence]);
    if (!(probability > 0)) return;
    for (const Sequence sequence : path) left[sequence] -= probability;
    std::vector<SequenceName> actions;
    for (const Sequence sequence : std::span(path).subspan(1))
      actions.push_back(tree.name(sequence));
    visit(probability, std::move(actions));
  }
}

}  // namespace

void Lottery::add_profile(Profile profile) {
  if (profile.probability < kNegligible) return;
  const auto [place, is_new] = profile_places_.emplace(profile.strategies, profiles_.size());
  if (!is_new) {
    profiles_[place->second].probability += profile.probability;
    return;
  }
  for (const auto strategy : profile.strategies)
    actions_ += std::ssize(strategies_[strategy].actions);
  limits::check_region(actions_, kMostActions, "rows");
  profiles_.push_back(std::move(profile));
}

std::vector<std::pair<Player, SequenceName>> Lottery::actions_of(const Profile& profile) const {
  std::vector<std::pair<Player, SequenceName>> all;
  for (const auto index : profile.strategies) {
    const auto& [player, actions] = strategies_[index];
    for (const SequenceName& action : actions) all.emplace_back(player, action);
  }
  std::ranges::sort(all);
  return all;
}

void Lottery::add(const Region& subgame, double probability,
                  const ByPlayer<Continuation>& product) {
  ByPlayer<std::vector<std::pair<double, std::uint32_t>>> pure(product.size());
  for (const Player player : subgame.players()) {
    for_each_pure(subgame.trees[player], product[player],
                  [&](double odds, std::vector<SequenceName> actions) {
                    Strategy strategy{player, std::move(actions)};
                    const auto [place, is_new] =
                        strategy_places_.emplace(strategy, strategies_.size());
                    if (is_new) strategies_.push_back(std::move(strategy));
                    pure[player].emplace_back(odds, place->second);
                  });
  }
  // Counts through all combinations of the players' pure strategies, the last player's fastest.
  if (std::ranges::any_of(pure, [](const auto& strategies) { return strategies.empty(); })) return;
  ByPlayer<std::size_t> taken(pure.size());
  for (bool goes_on = true; goes_on;) {
    stop_point();
    Profile profile{probability};
    for (const Player player : subgame.players()) {
      profile.probability *= pure[player][taken[player]].first;
      profile.strategies.push_back(pure[player][taken[player]].second);
    }
    add_profile(std::move(profile));
    goes_on = false;
    for (const Player player : subgame.players().reversed()) {
      taken[player] = (taken[player] + 1) % pure[player].size();
      goes_on = taken[player] > 0;
      if (goes_on) break;
    }
  }
}

Lottery Lottery::joined(std::span<const Lottery> subgames) {
  /// The profile that a subgame is at, and how much of its probability has not been drawn.
  struct Cursor {
    std::uint32_t first_strategy = 0;
    std::span<const Profile> profiles;
    double left = 0;
  };
  Lottery whole;
  std::vector<Cursor> cursors;
  for (const Lottery& subgame : subgames) {
    cursors.push_back({indices(whole.strategies_.size()).last, subgame.profiles_,
                       subgame.profiles_.at(0).probability});
    std::ranges::copy(subgame.strategies_, std::back_inserter(whole.strategies_));
  }
  for (bool goes_on = true; goes_on;) {
    stop_point();
    Profile profile{1};
    for (const Cursor& cursor : cursors)
      profile.probability = std::min(profile.probability, cursor.left);
    goes_on = !cursors.empty();
    for (Cursor& cursor : cursors) {
      for (const auto strategy : cursor.profiles.front().strategies)
        profile.strategies.push_back(cursor.first_strategy + strategy);
      cursor.left -= profile.probability;
      if (cursor.left > 0) continue;
      // Every subgame's probabilities sum to 1, so all end together but for rounding.
      cursor.profiles = cursor.profiles.subspan(1);
      goes_on = goes_on && !cursor.profiles.empty();
      if (goes_on) cursor.left = cursor.profiles.front().probability;
    }
    whole.add_profile(std::move(profile));
  }
  return whole;
}

}  // namespace efce
