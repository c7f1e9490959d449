// The random games with a diagram that are small enough for brute force, and their whole plans.
#pragma once

#include <boost/test/unit_test.hpp>

#include "tests/support/cut_game.hpp"
#include "tests/support/pure_profiles.hpp"

namespace efce::test {

/// Calls `check(naive, seed)` for the first games that are small enough to list: that many of two
/// players with chance, and as many of three or four players.
template <typename Check>
void for_each_small_game(int games, const Check& check) {
  for (const int first : {kFirstChanceSeed, kFirstManySeed}) {
    for (int seed = first, left = games; left > 0; ++seed) {
      const NaiveGame naive(*random_game(seed));
      if (PureProfiles::count(naive) > 2000) continue;
      if (first == kFirstChanceSeed && !CutGame::random(seed, 0).size.has_chance) continue;
      BOOST_TEST_INFO_SCOPE("seed " << seed);
      check(naive, seed);
      if (naive.players().size() > 1) --left;
    }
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

/// The true plans whose advice in the trunk is the blueprint's, which must be a product.
inline PureProfiles plans_with_trunk(const NaiveGame& naive, const CutGame& cut, int depth) {
  const auto& blueprint = dynamic_cast<const ProductBlueprint&>(*cut.blueprint);
  PureProfiles::Odds odds(naive.players().size(), {{SequenceName(), 1}});
  for (const Player player : naive.players()) {
    const SequenceTree& tree = cut.trunk().trees[player];
    for (const Sequence sequence : Range<Sequence>{1, tree.sequences().last})
      odds[player][tree.name(sequence)] =
          blueprint.strategy(player, tree[tree.infoset_of(sequence)])[tree.action_of(sequence)];
  }
  PureProfiles profiles(naive);
  profiles.fix_trunk(naive.cut(depth), odds);
  return profiles;
}

inline CutGame whole_game(const std::string& name, const Parameters& parameters) {
  return {built_in_game(name, parameters), uniform_blueprint(), 0};
}

/// The true plans in which no trigger gains more than the mode allows.
inline PureProfiles feasible_plans(const NaiveGame& naive, const CutGame& cut, Mode mode) {
  ByPlayer<NaiveGame::Gains> budgets(naive.players().size());
  for (const Player player : naive.players()) {
    budgets[player] = naive.gains(blueprint_of(cut), player);
    for (auto& [trigger, gain] : budgets[player]) gain = mode == Mode::kSolve ? 0 : gain;
  }
  PureProfiles profiles(naive);
  profiles.bound_gains(budgets);
  return profiles;
}

}  // namespace efce::test
