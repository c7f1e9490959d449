// How the report arranges advice by private type.
#include "pipeline/results/types.hpp"

#include <boost/test/unit_test.hpp>

#include "io/efg/efg.hpp"
#include "model/game/catalog.hpp"
#include "model/game/registry.hpp"

namespace efce::test {
namespace {

using Labels = std::vector<std::string>;

/// Each infoset has a probability of its own, by which a cell tells where it came from.
std::vector<AdviceByType> arranged(const Game& game, std::map<double, std::string>& names) {
  const Catalog catalog = list_infosets(game);
  Strategies strategies(catalog.size());
  for (const Player player : players_of(catalog)) {
    for (const CatalogInfoset& infoset : catalog[player]) {
      InfosetAdvice& advice = strategies[player][infoset.number] = {.reach = 1};
      for (const std::string& action : infoset.action_labels) {
        advice.probabilities.push_back(1 / (2.0 + static_cast<double>(names.size())));
        names[advice.probabilities.back()] = infoset.name + ": " + action;
      }
    }
  }
  return arrange_by_type(game, strategies);
}

BOOST_AUTO_TEST_SUITE(types_test)

BOOST_AUTO_TEST_CASE(trade_has_prices_by_cost_and_answers_by_value_and_price) {
  std::map<double, std::string> names;
  const auto tables = arranged(*find_game_type("trade")->make({{"values", 3}}), names);
  BOOST_REQUIRE(tables.size() == 2);
  const auto& [seller, buyer] = std::tie(tables[0], tables[1]);
  BOOST_TEST(seller.types == (Labels{"cost0", "cost1", "cost2"}));
  BOOST_TEST(seller.columns == (Labels{"price0", "price1", "price2"}));
  BOOST_TEST(names[seller.cells[1][2].probability] == "cost1: price2");
  BOOST_TEST(buyer.player == 1);
  BOOST_TEST(buyer.types == (Labels{"value0", "value1", "value2"}));
  BOOST_TEST(buyer.columns == seller.columns);
  BOOST_TEST(names[buyer.cells[2][1].probability] == "value2 price1: " + buyer.actions.value()[0]);
}

BOOST_AUTO_TEST_CASE(every_cell_of_poker_is_its_own_card_after_its_own_bets) {
  std::map<double, std::string> names;
  const auto game = find_game_type("kuhn")->make({{"cards", 4}, {"players", 3}, {"rake", 0}});
  std::size_t infosets = 0;
  for (const AdviceByType& table : arranged(*game, names)) {
    BOOST_TEST(table.types == (Labels{"card1", "card2", "card3", "card4"}));
    infosets += table.types.size() * (table.actions ? table.columns.size() : 1);
    for (const auto row : indices(table.types.size())) {
      for (const auto column : indices(table.columns.size())) {
        std::string bets = table.actions ? table.columns[column] : table.after;
        std::erase(bets, ',');
        BOOST_TEST(names[table.cells[row][column].probability] ==
                   table.types[row] + (bets.empty() ? "" : " ") + bets + ": " +
                       (table.actions ? table.actions->front() : table.columns[column]));
      }
    }
  }
  BOOST_TEST(infosets == 48);
}

BOOST_AUTO_TEST_CASE(names_stand_for_types_that_no_outcome_tells) {
  const auto game = parse_efg(R"(EFG 2 R "" { "A" }
    c "" 1 "" { "a" 1/4 "b" 1/4 "c" 1/4 "d" 1/4 } 0
    p "" 1 1 "type 10" { "x" "y" } 0 t "" 1 "" { 0 } t "" 1
    p "" 1 2 "type 9" { "x" "y" } 0 t "" 1 t "" 1
    p "" 1 1 0 t "" 1 t "" 1
    p "" 1 2 0 t "" 1 t "" 1)",
                              "game.efg");
  std::map<double, std::string> names;
  BOOST_TEST(arranged(*game, names).at(0).types == (Labels{"type 9", "type 10"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace efce::test
