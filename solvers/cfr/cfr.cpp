#include "solvers/cfr/cfr.hpp"

#include <algorithm>

#include "base/normalise.hpp"
#include "model/decomposition/leaves.hpp"
#include "model/game/chance.hpp"
#include "model/game/walk.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce {
namespace {

/// Threads take sequences with about this many terms at a time.
constexpr std::size_t kTermsInATask = 4096;
/// With fewer terms than this, threads would lose more at their barriers than they gain.
constexpr std::size_t kLeastTermsForThreads = 50'000;

}  // namespace

Cfr::Cfr(const Game& game, const Catalog& catalog, std::int64_t most_bytes) {
  std::uint32_t count = 0;
  for (const std::vector<CatalogInfoset>& infosets : catalog) {
    Seat& seat = seats_.emplace_back();
    seat.sequences.first = count++;
    std::unordered_map<std::int64_t, std::uint32_t> firsts;
    for (const CatalogInfoset& infoset : infosets) {
      const auto [above, action] = infoset.parent;
      const std::uint32_t first = firsts[infoset.number] = count;
      count += infoset.action_labels.size();
      seat.infosets.push_back({infoset.number,
                               action == 0 ? seat.sequences.first : firsts.at(above) + action - 1,
                               {first, count}});
    }
    seat.sequences.last = count;
  }
  values_ = regrets_ = shares_ = summed_reach_ = std::vector<double>(count);
  reach_.assign(count, 1);
  add_leaves(game, catalog, most_bytes);
  for (Seat& seat : seats_) {
    for (const auto sequence : seat.sequences) {
      if (seat.tasks.empty() ||
          terms_.starts[sequence] - terms_.starts[seat.tasks.back().first] >= kTermsInATask)
        seat.tasks.push_back({sequence, sequence});
      ++seat.tasks.back().last;
    }
    // With no value and no regret, this makes every strategy uniform.
    update(seat, 0);
  }
}

void Cfr::add_leaves(const Game& game, const Catalog& catalog, std::int64_t most_bytes) {
  struct Node {
    BySeat<Sequence> sequences{};
    double chance = 1;
    /// Who moved last, and the first action of their infoset.
    Player mover = kChancePlayer;
    std::uint32_t first = 0;
  };
  const Range<Player> players = players_of(catalog);
  ByPlayer<std::unordered_map<Key, const Decision*>> by_key(players.size());
  Node root;
  for (const Player player : players) {
    root.sequences[player] = Sequence(seats_[player].sequences.first);
    for (const auto i : indices(catalog[player].size()))
      by_key[player].emplace(catalog[player][i].key, &seats_[player].infosets[i]);
  }
  // A leaf is kept once as it is found, with room to grow, and then once for each player.
  const std::int64_t count = players.size();
  const std::int64_t most_leaves =
      std::min(most_bytes / (16 + count * (32 + 4 * count)), limits::kRegionEntries / count);

  Leaves leaves(players.size());
  Payoffs least;
  Payoffs most;
  least.fill(kInfinity);
  most.fill(-kInfinity);
  std::vector<std::vector<double>> outcomes;
  const auto state = game.start();
  walk(*state, std::pair(root, std::size_t{0}),
       [&](auto place, int action) -> std::optional<decltype(place)> {
         auto& [node, chance_moves] = place;
         if (node.mover != kChancePlayer) {
           node.sequences[node.mover] = Sequence(node.first + action);
         } else if (action >= 0) {
           node.chance *= outcomes[chance_moves - 1][action];
         }
         if (state->action_count() == 0) {
           if (std::cmp_greater_equal(leaves.size(), most_leaves))
             throw limits::RegionTooLarge(fmt::format("has over {} leaves", most_leaves));
           const Payoffs payoffs = payoffs_of(*state);
           for (const Player player : players) {
             limits::check_payoff(payoffs[player]);
             least[player] = std::min(least[player], payoffs[player]);
             most[player] = std::max(most[player], payoffs[player]);
           }
           leaves.add(node.sequences, payoffs, node.chance);
           return std::nullopt;
         }
         node.mover = mover_of(*state, players);
         if (node.mover == kChancePlayer) {
           outcomes.resize(++chance_moves);
           outcomes.back() = outcome_probabilities(*state);
           return place;
         }
         const Decision& infoset = *by_key[node.mover].at(state->infoset());
         if (infoset.parent != node.sequences[node.mover] ||
             std::cmp_not_equal(infoset.actions.size(), state->action_count())) {
           throw InputError(fmt::format(
               "the game has imperfect recall: two nodes of player {}'s infoset '{}' differ",
               node.mover + 1, state->infoset_name()));
         }
         node.first = infoset.actions.first;
         return place;
       });

  // A constant in a player's payoffs changes no regret, and a huge one would cost their digits.
  const auto term_of = [&](const Leaf& leaf, Player player) {
    return leaf.chance * (leaf.payoffs[player] - std::clamp(0.0, least[player], most[player]));
  };
  const auto paying = JaggedArray<std::uint32_t>::collect(reach_.size(), [&](const auto& put) {
    for (const auto i : indices(leaves.size())) {
      for (const Player player : players) {
        if (term_of(leaves[i], player) != 0) put(leaves[i].sequences[player], i);
      }
    }
  });
  terms_.items.reserve(paying.items.size());
  others_.reserve(paying.items.size() * (players.size() - 1));
  for (const Player player : players) {
    for (const auto sequence : seats_[player].sequences) {
      stop_point();
      for (const auto i : paying[sequence]) {
        terms_.items.push_back(term_of(leaves[i], player));
        for (const Player other : players) {
          if (other != player) others_.push_back(leaves[i].sequences[other]);
        }
      }
      terms_.close();
    }
  }
}

void Cfr::value_leaves(Range<std::uint32_t> sequences) {
  const std::size_t count = seats_.size() - 1;
  const std::uint32_t* other = others_.data() + count * terms_.starts[sequences.first];
  for (const auto sequence : sequences) {
    double value = 0;
    for (double term : terms_[sequence]) {
      for (const std::uint32_t* last = other + count; other != last; ++other)
        term *= reach_[*other];
      value += term;
    }
    values_[sequence] = value;
  }
}

void Cfr::update(const Seat& seat, double weight) {
  for (const auto i : indices(seat.infosets.size()).reversed()) {
    const Decision& infoset = seat.infosets[i];
    double value = 0;
    for (const auto action : infoset.actions) value += shares_[action] * values_[action];
    values_[infoset.parent] += value;
    for (const auto action : infoset.actions)
      regrets_[action] = std::max(0.0, regrets_[action] + values_[action] - value);
    normalise_or_even(
        infoset.actions, [&](auto action) { return regrets_[action]; },
        [&](auto action, double share) { shares_[action] = share; });
  }
  for (const Decision& infoset : seat.infosets) {
    for (const auto action : infoset.actions) {
      summed_reach_[action] += weight * reach_[action];
      reach_[action] = reach_[infoset.parent] * shares_[action];
    }
  }
}

void Cfr::iterate(std::int64_t count, int threads) {
  ThreadTeam::run(terms_.items.size() < kLeastTermsForThreads ? 1 : threads, [&](ThreadTeam& team) {
    for (std::int64_t iteration = iterations_ + 1; iteration <= iterations_ + count; ++iteration) {
      for (const Seat& seat : seats_) {
        team.for_each(seat.tasks.size(),
                      [&](std::uint32_t task) { value_leaves(seat.tasks[task]); });
        if (team.member() == 0) update(seat, static_cast<double>(iteration));
        team.barrier();
      }
    }
  });
  iterations_ += count;
}

Behaviour Cfr::average() const {
  Behaviour behaviour(seats_.size());
  for (const Player player : players_of(seats_)) {
    for (const Decision& infoset : seats_[player].infosets) {
      std::vector<double>& strategy = behaviour[player][infoset.number];
      normalise_or_even(
          infoset.actions, [&](auto action) { return summed_reach_[action]; },
          [&](auto /*action*/, double share) { strategy.push_back(share); });
    }
  }
  return behaviour;
}

}  // namespace efce
