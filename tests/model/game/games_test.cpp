// The promises that every registered game must keep, and the rules of the built-in ones.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include <boost/test/unit_test.hpp>

#include "efce/error.hpp"
#include "model/decomposition/cut.hpp"
#include "model/game/registry.hpp"
#include "model/game/walk.hpp"
#include "model/size/census.hpp"
#include "tests/support/built_in_game.hpp"

namespace efce {
namespace {

using test::built_in_game;

/// Each required parameter is near its least value, and each whole number is raised in turn.
std::vector<std::unique_ptr<Game>> small_games(const GameType& type) {
  std::vector<std::unique_ptr<Game>> games;
  const auto add = [&](const Parameters& parameters) {
    try {
      games.push_back(type.make(parameters));
    } catch (const InputError& error) {
      BOOST_TEST_MESSAGE(error.what());
    }
  };
  for (const int step : {0, 1}) {
    Parameters base;
    for (const Parameter& parameter : type.parameters) {
      base[parameter.name] =
          parameter.default_value.value_or(std::min(parameter.min + step, parameter.max));
    }
    add(base);
    for (const Parameter& parameter : type.parameters) {
      Parameters raised = base;
      if (parameter.integer && ++raised[parameter.name] <= parameter.max) add(raised);
    }
  }
  return games;
}

GameSize size_of(const Cut& cut) {
  Census census = Census::of(cut.trunk().region());
  for (const auto subgame : indices(cut.subgame_count()))
    census += Census::of(cut.subgame(subgame));
  return census.size();
}

auto counts(const GameSize& size) {
  std::vector<std::int64_t> all;
  all.reserve(size.players.size() + 2);
  for (const GameSize::Seat& seat : size.players) all.push_back(seat.sequences);
  all.insert(all.end(), {size.leaves, size.plan_entries});
  return all;
}

std::vector<double> payoffs_after(const Game& game, const std::vector<std::string>& moves) {
  const auto state = game.start();
  for (const std::string& move : moves) {
    int action = 0;
    while (action < state->action_count() && state->action_label(action) != move) ++action;
    BOOST_REQUIRE_MESSAGE(action < state->action_count(), move << " is not legal");
    state->apply(action);
  }
  BOOST_REQUIRE(state->action_count() == 0);
  return seated(payoffs_of(*state), players_of(game));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(games_test)

BOOST_AUTO_TEST_CASE(every_game_keeps_the_promises_of_the_interface) {
  for (const GameType& type : game_types()) {
    BOOST_TEST_INFO_SCOPE(type.name);
    const auto games = small_games(type);
    BOOST_TEST(!games.empty());
    for (const auto& game : games) BOOST_TEST(check_game(*game) > 1);
  }
}

BOOST_AUTO_TEST_CASE(every_game_has_one_size_however_it_is_cut) {
  for (const GameType& type : game_types()) {
    for (const auto& game : small_games(type)) {
      const auto whole = counts(size_of(Cut::of(*game, 0)));
      for (int depth = 1; depth < 9; ++depth) {
        BOOST_TEST_INFO(type.name << " at depth " << depth);
        BOOST_TEST(counts(size_of(Cut::of(*game, depth))) == whole);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(every_parameter_is_described_and_has_its_default_in_range) {
  for (const GameType& type : game_types()) {
    std::set<std::string> names;
    for (const Parameter& parameter : type.parameters) {
      BOOST_TEST_INFO_SCOPE(type.name << "." << parameter.name);
      const double value = parameter.default_value.value_or(parameter.min);
      BOOST_TEST(names.insert(parameter.name).second);
      BOOST_TEST(!parameter.help.empty());
      BOOST_TEST((parameter.min <= value && value <= parameter.max));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_name_is_taken_once_but_a_program_may_have_its_own_version_of_a_later_game) {
  for (const char* name : {"goofspiel", "kuhn", "trade"}) {
    GameType own = *find_game_type(name);
    own.help = "A program's own.";
    register_game(own);
    BOOST_TEST(find_game_type(name)->help == own.help);
  }
  for (const GameType& type : game_types()) BOOST_CHECK_THROW(register_game(type), InputError);
}

BOOST_AUTO_TEST_CASE(battleship_has_its_known_sizes) {
  const auto check = [](const Parameters& parameters, const std::vector<std::int64_t>& expected,
                        std::size_t subgames) {
    const auto game = built_in_game("battleship", parameters);
    const Cut cut = Cut::of(*game, game->depth_after_rounds(1).value_or(0));
    BOOST_TEST(counts(size_of(cut)) == expected);
    BOOST_TEST(cut.subgame_count() == subgames);
  };
  check({{"width", 3}, {"shots", 2}}, {49, 58, 135, 1150}, 9);
  check({{"width", 4}, {"shots", 3}}, {741, 917, 2224, 35241}, 16);
  check({{"width", 2}, {"height", 2}, {"ship_length", 2}, {"shots", 3}}, {2965, 4101, 5568, 109801},
        64);
}

BOOST_AUTO_TEST_CASE(battleship_pays_for_a_sunk_ship) {
  const auto game = built_in_game(
      "battleship",
      {{"width", 2}, {"height", 2}, {"ship_length", 2}, {"shots", 2}, {"loss_multiplier", 5}});
  // Placement 0 is the top row, and placement 2 the left column.
  BOOST_TEST(payoffs_after(*game, {"p0", "p2", "s0", "s0", "s2"}) == (std::vector{1.0, -5.0}));
  BOOST_TEST(payoffs_after(*game, {"p0", "p2", "s0", "s0", "s1", "s1"}) ==
             (std::vector{-5.0, 1.0}));
  BOOST_TEST(payoffs_after(*game, {"p0", "p2", "s0", "s0", "s1", "s2"}) == (std::vector{0.0, 0.0}));
  BOOST_CHECK_THROW(built_in_game("battleship", {{"width", 2}, {"ship_length", 3}, {"shots", 1}}),
                    InputError);
}

BOOST_AUTO_TEST_CASE(sheriff_pays_by_the_last_round) {
  const auto game = built_in_game("sheriff", {{"max_items", 3},
                                              {"max_bribe", 2},
                                              {"rounds", 2},
                                              {"item_penalty", 2},
                                              {"sheriff_penalty", 7}});
  const auto after = [&](const char* load, const char* answer) {
    return payoffs_after(*game, {load, "b1", "inspect", "b2", answer});
  };
  BOOST_TEST(after("n3", "pass") == (std::vector{13.0, 2.0}));
  BOOST_TEST(after("n3", "inspect") == (std::vector{-6.0, 6.0}));
  BOOST_TEST(after("n0", "inspect") == (std::vector{7.0, -7.0}));
}

BOOST_AUTO_TEST_CASE(goofspiel_gives_each_prize_to_the_higher_bid_and_discards_ties) {
  const auto game = built_in_game("goofspiel", {{"ranks", 3}});
  BOOST_TEST(payoffs_after(*game, {"prize2", "bid3", "bid1", "prize3", "bid1", "bid3", "prize1",
                                   "bid2", "bid2"}) == (std::vector{2.0, 3.0}));
  BOOST_TEST(size_of(Cut::of(*game, 3)).plan_entries == 3262);
  BOOST_TEST(size_of(Cut::of(*built_in_game("goofspiel", {{"ranks", 4}}), 3)).plan_entries ==
             265'393);
}

BOOST_AUTO_TEST_CASE(of_three_bids_only_a_single_highest_takes_the_prize) {
  const auto game = built_in_game("goofspiel", {{"ranks", 3}, {"players", 3}});
  BOOST_TEST(payoffs_after(*game, {"prize2", "bid1", "bid1", "bid2", "prize3", "bid3", "bid3",
                                   "bid1", "prize1", "bid2", "bid2", "bid3"}) ==
             (std::vector{0.0, 0.0, 3.0}));
  BOOST_TEST(size_of(Cut::of(*game, 4)).plan_entries == 40'897);
}

BOOST_AUTO_TEST_CASE(after_a_bet_each_other_player_of_kuhn_poker_folds_or_calls) {
  const auto game = built_in_game("kuhn", {{"cards", 4}, {"players", 3}, {"rake", 0.2}});
  const auto after = [&](std::vector<std::string> moves) {
    moves.insert(moves.begin(), {"card4", "card1", "card3"});
    return payoffs_after(*game, moves);
  };
  BOOST_TEST(after({"check", "bet", "call", "fold"}) == (std::vector{-1.0, -2.0, 2.0}),
             boost::test_tools::per_element());
  BOOST_TEST(after({"check", "check", "bet", "fold", "call"}) == (std::vector{-1.0, -2.0, 2.0}),
             boost::test_tools::per_element());
  BOOST_TEST(size_of(Cut::of(*game, 0)).plan_entries == 2041);
  BOOST_CHECK_THROW(built_in_game("kuhn", {{"cards", 3}, {"players", 4}}), InputError);
}

BOOST_AUTO_TEST_CASE(kuhn_poker_takes_its_rake_from_the_winner) {
  const auto game = built_in_game("kuhn", {{"rake", 0.25}});
  BOOST_TEST(payoffs_after(*game, {"card3", "card1", "check", "check"}) ==
             (std::vector{0.5, -1.0}));
  BOOST_TEST(payoffs_after(*game, {"card1", "card3", "bet", "fold"}) == (std::vector{0.25, -1.0}));
  BOOST_TEST(payoffs_after(*game, {"card1", "card2", "check", "bet", "call"}) ==
             (std::vector{-2.0, 1.0}));
  BOOST_TEST(size_of(Cut::of(*game, 0)).plan_entries == 97);
  BOOST_TEST(size_of(Cut::of(*built_in_game("kuhn", {{"cards", 9}}), 3)).plan_entries == 937);
}

BOOST_AUTO_TEST_CASE(a_sale_pays_each_side_its_surplus) {
  const auto game = built_in_game("trade", {{"values", 10}});
  BOOST_TEST(payoffs_after(*game, {"cost2", "value9", "price4", "buy"}) == (std::vector{2.0, 5.0}));
  BOOST_TEST(payoffs_after(*game, {"cost7", "value0", "price3", "buy"}) ==
             (std::vector{-4.0, -3.0}));
  BOOST_TEST(payoffs_after(*game, {"cost2", "value9", "price4", "leave"}) ==
             (std::vector{0.0, 0.0}));
  BOOST_TEST(size_of(Cut::of(*game, 3)).plan_entries == 20'301);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce
