// CFR+ in sequence form against its recursion over the game tree.
// NOLINTBEGIN(misc-no-recursion)
#include "solvers/cfr/cfr.hpp"

#include <map>
#include <numeric>

#include <boost/test/unit_test.hpp>

#include "model/size/limits.hpp"
#include "tests/support/payoff_games.hpp"
#include "tests/support/small_games.hpp"

namespace efce::test {
namespace {

constexpr std::int64_t kPlentyOfBytes = 1'000'000'000;

std::vector<double> in_proportion(std::vector<double> amounts) {
  const double total = std::reduce(amounts.begin(), amounts.end());
  for (double& amount : amounts)
    amount = total > 0 ? amount / total : 1.0 / static_cast<double>(amounts.size());
  return amounts;
}

class RecursiveCfr {
 public:
  RecursiveCfr(const Game& game, int iterations) {
    for (int iteration = 1; iteration <= iterations; ++iteration) {
      for (const Player player : players_of(game)) {
        walk(*game.start(), player, iteration, 1);
        for (auto& [name, infoset] : infosets_) {
          for (double& regret : infoset.regrets) regret = std::max(0.0, regret);
          infoset.strategy = in_proportion(infoset.regrets);
        }
      }
    }
  }

  [[nodiscard]] std::vector<double> average(Player player, Key key) const {
    return in_proportion(infosets_.at({player, key}).sums);
  }

 private:
  struct Tally {
    std::vector<double> regrets;
    std::vector<double> sums;
    std::vector<double> strategy;
  };

  /// The player's value at a node. `own` is their weighted probability of going there.
  double walk(State& state, Player player, double own, double others) {
    if (state.action_count() == 0) return payoffs_of(state)[player];
    const std::vector<double> zeros(state.action_count());
    const Player mover = state.player();
    Tally* tally =
        mover == kChancePlayer
            ? nullptr
            : &infosets_
                   .try_emplace({mover, state.infoset()}, Tally{zeros, zeros, in_proportion(zeros)})
                   .first->second;
    std::vector<double> values;
    double value = 0;
    for (int action = 0; action < std::ssize(zeros); ++action) {
      const double share =
          tally == nullptr ? state.chance_probability(action) : tally->strategy[action];
      state.apply(action);
      values.push_back(mover == player ? walk(state, player, own * share, others)
                                       : walk(state, player, own, others * share));
      state.undo();
      value += share * values.back();
    }
    for (int action = 0; mover == player && action < std::ssize(zeros); ++action) {
      tally->regrets[action] += others * (values[action] - value);
      tally->sums[action] += own * tally->strategy[action];
    }
    return value;
  }

  std::map<std::pair<Player, Key>, Tally> infosets_;
};

Behaviour run_cfr(const Game& game, std::initializer_list<std::int64_t> batches, int threads = 1) {
  Cfr cfr(game, list_infosets(game), kPlentyOfBytes);
  for (const std::int64_t batch : batches) cfr.iterate(batch, threads);
  return cfr.average();
}

}  // namespace

BOOST_AUTO_TEST_SUITE(cfr_test)

BOOST_AUTO_TEST_CASE(the_average_strategies_are_those_of_the_recursion) {
  constexpr int kIterations = 12;
  for (const int seed : random_seeds(60)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    // With whole numbers two actions are often worth just the same, and rounding then decides which
    // has a regret.
    const auto game = with_payoffs(
        random_game(seed), [](Player player, double payoff) { return std::sin(payoff + player); });
    const RecursiveCfr expected(*game, kIterations);
    const Behaviour behaviour = run_cfr(*game, {kIterations});
    const Catalog catalog = list_infosets(*game);
    double error = 0;
    for (const Player player : players_of(catalog)) {
      for (const CatalogInfoset& infoset : catalog[player]) {
        const std::vector<double> average = expected.average(player, infoset.key);
        for (const auto action : indices(average.size()))
          error = std::max(
              error, std::abs(average[action] - behaviour[player].at(infoset.number)[action]));
      }
    }
    BOOST_CHECK_SMALL(error, 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(in_a_zero_sum_game_it_nears_the_value_whatever_constant_is_added) {
  for (const double constant : {0.0, 1e13}) {
    const auto game =
        with_payoffs(built_in_game("kuhn", {}),
                     [=](Player /*player*/, double payoff) { return payoff + constant; });
    const CutGame cut(built_in_game("kuhn", {}), behaviour_blueprint(run_cfr(*game, {2000})), 0);
    const NaiveGame naive = cut.naive();
    BOOST_CHECK_SMALL(naive.payoff(blueprint_of(cut), 0) + 1.0 / 18, 1e-5);
    BOOST_CHECK_SMALL(naive.total_gain(blueprint_of(cut)), 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(threads_and_batches_change_no_bit) {
  const auto game = built_in_game("kuhn", {{"cards", 16}, {"players", 3}});
  BOOST_TEST((run_cfr(*game, {7, 1, 12}, 2) == run_cfr(*game, {20})));
  BOOST_CHECK_THROW(Cfr(*game, list_infosets(*game), 1'000'000), limits::RegionTooLarge);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
// NOLINTEND(misc-no-recursion)
