// The cut, the layout and the consistency check against brute force, on random and built-in games.
#include "model/decomposition/cut.hpp"

#include <algorithm>
#include <cmath>

#include <boost/test/unit_test.hpp>

#include "model/game/walk.hpp"
#include "model/outcome.hpp"
#include "model/plan/consistency.hpp"
#include "tests/support/built_in_game.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/random_game.hpp"

namespace efce::test {
namespace {

/// The naive game numbers infosets without a cut, so this also shows that numbers do not depend
/// on one.
void check_partition(const Game& game, const NaiveGame& naive, int depth) {
  const NaiveGame::Owners owners = naive.cut(depth);
  const auto owner = [&](const SituationName& situation) {
    std::set<std::int64_t> all{kInTrunk};
    for (const Player player : naive.players())
      all.insert(owners[player].at(situation[player].infoset));
    BOOST_REQUIRE(all.size() <= 2);
    return *all.rbegin();
  };
  WholePlan expected;
  for (const SituationName& situation : naive.situations())
    expected[situation] = static_cast<double>(owner(situation));
  std::multiset<std::pair<SituationName, std::int64_t>> expected_leaves;
  for (const NaiveGame::Node& node : naive.nodes()) {
    if (node.infoset == 0) expected_leaves.emplace(node.sequences, owner(node.sequences));
  }

  WholePlan found;
  std::multiset<std::pair<SituationName, std::int64_t>> leaves;
  const auto add = [&](const Region& region, std::int64_t subgame) {
    const Table marks(region.layout.entries(), static_cast<double>(subgame));
    BOOST_TEST(add_entries(found, region, marks));
    for (const auto& [sequences, payoffs, chance] : region.leaves) {
      SituationName name;
      region.name_situation(sequences, name);
      leaves.emplace(name, subgame);
    }
  };
  const Cut cut = Cut::of(game, depth);
  add(cut.trunk().region(), kInTrunk);
  for (const auto subgame : indices(cut.subgame_count())) add(cut.subgame(subgame), subgame);
  BOOST_TEST((found == expected));
  BOOST_TEST((leaves == expected_leaves));
}

/// Counts the corners of a chance node. A player saw an outcome if it changes their next infoset.
void count_corners(State& state, std::map<std::string, int>& counts) {
  if (state.action_count() == 1) ++counts["one outcome"];
  PerPlayer<std::multiset<Key>> next;
  for (int outcome = 0; outcome < state.action_count(); ++outcome) {
    if (state.chance_probability(outcome) == 0) ++counts["probability 0"];
    state.apply(outcome);
    PerPlayer<bool> met{};
    int moves = 0;
    for (; state.action_count() > 0; state.apply(0), ++moves) {
      if (state.player() != kChancePlayer && !std::exchange(met[state.player()], true))
        next[state.player()].insert(state.infoset());
    }
    for (; moves >= 0; --moves) state.undo();
  }
  if (next[0].size() < 2 || next[1].size() < 2) return;
  const auto saw = [](const auto& keys) { return keys.count(*keys.begin()) == 1; };
  ++counts["seen by " + std::to_string(std::ranges::count_if(next, saw))];
}

}  // namespace

BOOST_AUTO_TEST_SUITE(cut_test)

BOOST_AUTO_TEST_CASE(random_games_have_the_corners_that_they_promise) {
  std::map<std::string, int> counts;
  for (int seed = 0; seed < 40; ++seed) {
    const auto game = random_game(seed);
    const NaiveGame naive(*game);
    std::map<std::pair<Player, std::int64_t>, int> depths;
    for (const NaiveGame::Node& node : naive.nodes()) {
      if (node.infoset == 0) {
        if (node.depth < 4) ++counts["early leaf"];
        continue;
      }
      const auto [first, is_new] = depths.emplace(std::pair(node.player, node.infoset), node.depth);
      if (!is_new) ++counts["hidden move"];
      if (first->second != node.depth) ++counts["infoset across depths"];
      if (node.parent >= 0 && naive.nodes()[node.parent].player == node.player) ++counts["twice"];
    }
    const Catalog catalog = list_infosets(*game);
    for (const CatalogInfoset& infoset : catalog[0]) {
      if (infoset.action_labels.size() == 1) ++counts["one action"];
    }
    if (Cut::of(*game, 3).subgame_count() > 2) ++counts["several subgames"];
  }
  BOOST_TEST(counts.size() == 6);
  for (const auto& [corner, count] : counts) BOOST_TEST(count >= 10, corner << ": " << count);
}

BOOST_AUTO_TEST_CASE(so_do_random_games_with_chance) {
  std::map<std::string, int> counts;
  for (int seed = kFirstChanceSeed; seed < kFirstChanceSeed + 100; ++seed) {
    const auto game = random_game(seed);
    const auto state = game->start();
    walk(*state, -1, [&](int depth_above, int /*action*/) {
      if (state->action_count() > 0 && state->player() == kChancePlayer) {
        ++counts[depth_above < 0 ? "at the root" : "further down"];
        count_corners(*state, counts);
      }
      return std::optional(depth_above + 1);
    });
  }
  BOOST_TEST(counts.size() == 7);
  for (const auto& [corner, count] : counts) BOOST_TEST(count >= 10, corner << ": " << count);
}

BOOST_AUTO_TEST_CASE(regions_partition_the_situations_of_random_games) {
  for (const int seed : random_seeds(200)) {
    const auto game = random_game(seed);
    const NaiveGame naive(*game);
    for (int depth = 0; depth <= kRandomGameDepth + 1; ++depth) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
      check_partition(*game, naive, depth);
    }
    if (seed < kFirstChanceSeed)
      BOOST_TEST(Cut::of(*game, 0).subgame_count() == (seed == 0 ? 0U : 1U));
    BOOST_TEST(Cut::of(*game, kRandomGameDepth).subgame_count() == 0);
  }
}

BOOST_AUTO_TEST_CASE(a_survey_gives_up_on_no_cut_whose_subgames_are_within_its_limit) {
  for (const int seed : random_seeds(60)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const auto game = random_game(seed);
    const Cut cut = Cut::of(*game, seed % 4);
    std::int64_t most = 0;
    for (const auto subgame : indices(cut.subgame_count()))
      most = std::max<std::int64_t>(most, cut.subgame(subgame).layout.own_entries());
    for (const auto group : indices(cut.trunk().group_count()))
      BOOST_CHECK_NO_THROW(static_cast<void>(cut.trunk().survey(group, nullptr, most)));
  }
}

BOOST_AUTO_TEST_CASE(public_states_give_the_same_cut_as_the_definition) {
  const std::multimap<std::string, Parameters> games{
      {"battleship",
       {{"width", 3}, {"height", 1}, {"ship_length", 2}, {"shots", 3}, {"loss_multiplier", 2}}},
      {"goofspiel", {{"ranks", 3}}},
      {"goofspiel", {{"ranks", 2}, {"players", 4}}},
      {"kuhn", {{"cards", 4}}},
      {"kuhn", {{"cards", 4}, {"players", 3}}},
      {"sheriff",
       {{"max_items", 2},
        {"max_bribe", 1},
        {"rounds", 3},
        {"item_value", 5},
        {"item_penalty", 1},
        {"sheriff_penalty", 1}}}};
  for (const auto& [name, parameters] : games) {
    const auto game = built_in_game(name, parameters);
    const NaiveGame naive(*game);
    for (int depth = 0; depth < 10; ++depth) {
      BOOST_TEST_INFO_SCOPE(name << ", depth " << depth);
      check_partition(*game, naive, depth);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_consistency_check_passes_a_blueprint_and_notices_any_changed_entry) {
  for (const int seed : random_seeds(20)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const auto game = random_game(seed);
    const Cut cut = Cut::of(*game, seed % 4);
    const auto check = [&](const Region& region) {
      Table table = random_blueprint(seed)->table(region);
      BOOST_TEST(worst_inconsistency(region, table, MediatorKind::kSealed).error < 1e-14);
      for (const Entry entry : indices<Entry>(region.layout.own_entries())) {
        const double kept = table[entry];
        for (const double changed : {kept + 1e-8, std::nan(""), kInfinity}) {
          table[entry] = changed;
          const Inconsistency fault = worst_inconsistency(region, table, MediatorKind::kSealed);
          BOOST_REQUIRE(fault.error > kConsistencyTolerance && !fault.description.empty());
        }
        table[entry] = kept;
      }
    };
    check(cut.trunk().region());
    for (const auto subgame : indices(cut.subgame_count())) check(cut.subgame(subgame));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
