// The random games with chance that are small enough for brute force, and their whole plans.
#pragma once

#include <boost/test/unit_test.hpp>

#include "tests/support/cut_game.hpp"
#include "tests/support/pure_pairs.hpp"

namespace efce::test {

/// Calls `check(naive, seed)` for the first games with chance that are small enough to list.
template <typename Check>
void for_each_small_game(int games, const Check& check) {
  for (int seed = kFirstChanceSeed; games > 0; ++seed) {
    const NaiveGame naive(*random_game(seed));
    if (PurePairs::count(naive) > 2000 || !CutGame::random(seed, 0).size.has_chance) continue;
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    check(naive, seed);
    --games;
  }
}

/// The blueprint's trunk, with `table_of(subgame)` below it.
template <typename TableOf>
WholePlan assemble(const CutGame& cut, const TableOf& table_of) {
  WholePlan plan;
  add_entries(plan, cut.trunk(), cut.blueprint->table(cut.trunk()));
  for (const auto subgame : indices(cut.subgames.size()))
    add_entries(plan, cut.subgames[subgame], table_of(subgame));
  return plan;
}

inline WholePlan blueprint_of(const CutGame& cut) {
  return assemble(cut, [&](auto subgame) { return cut.blueprint->table(cut.subgames[subgame]); });
}

inline CutGame whole_game(const std::string& name, const Parameters& parameters) {
  return {find_game_type(name)->make(parameters), uniform_blueprint(), 0};
}

/// The true plans in which no trigger gains more than the mode allows.
inline PurePairs feasible_plans(const NaiveGame& naive, const CutGame& cut, Mode mode) {
  PerPlayer<NaiveGame::Gains> budgets;
  for (const Player player : {0, 1}) {
    budgets[player] = naive.gains(blueprint_of(cut), player);
    for (auto& [trigger, gain] : budgets[player]) gain = mode == Mode::kSolve ? 0 : gain;
  }
  PurePairs pairs(naive);
  pairs.bound_gains(budgets);
  return pairs;
}

}  // namespace efce::test
