// .nfg files: both forms, however they were saved, and what is refused.
#include "io/nfg/nfg.hpp"

#include <random>

#include <fmt/format.h>

#include "io/efg/header.hpp"
#include "model/game/catalog.hpp"
#include "tests/io/refusal.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {
namespace {

/// By row and column.
using Matrix = std::vector<std::vector<PerPlayer<double>>>;
using Labels = std::vector<std::string>;

const std::string kNfgHeader = "NFG 1 R \"A game\" { \"Row\" \"Column\" }\n";

Matrix matrix_of(const Game& game) {
  const auto state = game.start();
  Matrix matrix(state->action_count());
  for (int row = 0; row < std::ssize(matrix); ++row) {
    state->apply(row);
    for (int column = 0; column < state->action_count(); ++column) {
      state->apply(column);
      matrix[row].push_back(state->payoffs());
      state->undo();
    }
    state->undo();
  }
  return matrix;
}

std::unique_ptr<Game> parse_matrix(const std::string& body) {
  return parse_nfg(kNfgHeader + body, "g.nfg");
}

}  // namespace

BOOST_AUTO_TEST_SUITE(nfg_test)

BOOST_AUTO_TEST_CASE(player_1s_strategy_changes_fastest_in_both_forms) {
  const Matrix expected{{{1, 1}, {1, 1}}, {{0, 2}, {0, 3}}, {{0, 0}, {2, -0.5}}};
  const std::string payoffs = "1 1 0 2 0 0\n1,1, 0 3e0 2.0 -1/2\n";
  const std::string outcomes = R"({ { "a" 1, 1 } { "" 0 2 } { 0 3 } { "d" 2, -.5 } } 1 2 0 1 3 4)";
  for (const std::string strategies :
       {"{ 3 2 }", R"({ { "T" "M" "B" } { "L" "R" } } "A comment")"}) {
    for (const std::string& cells : {payoffs, outcomes})
      BOOST_TEST((matrix_of(*parse_matrix(fmt::format("{}\n{}", strategies, cells))) == expected));
  }
}

BOOST_AUTO_TEST_CASE(a_minus_sign_after_a_number_starts_the_next_as_in_gambit) {
  const Matrix expected{{{-1, -1}, {0.5, -0.25}, {1e-3, -2}}};
  BOOST_TEST((matrix_of(*parse_matrix("{ 1 3 } -1-1 1/2-.25 1e-3-2")) == expected));
}

BOOST_AUTO_TEST_CASE(each_player_has_one_infoset_with_the_strategies_labels) {
  const auto game = parse_matrix(R"({ { "say \"no\"" "" } 3 } 1 2 3 4 5 6 7 8 9 10 11 12)");
  BOOST_TEST(check_game(*game) == 9);
  const Catalog catalog = list_infosets(*game);
  for (const Player player : {0, 1}) {
    BOOST_TEST_REQUIRE(catalog[player].size() == 1U);
    BOOST_TEST(catalog[player][0].number == 1);
  }
  BOOST_TEST(catalog[0][0].action_labels == (Labels{"say \"no\"", ""}));
  BOOST_TEST(catalog[1][0].action_labels == (Labels{"1", "2", "3"}));
}

BOOST_AUTO_TEST_CASE(random_matrices_come_back_from_both_forms) {
  for (int seed = 0; seed < 50; ++seed) {
    std::mt19937 random(seed);
    const std::size_t rows = 1 + random() % 5;
    const std::size_t columns = 1 + random() % 5;
    Matrix matrix(rows, std::vector<PerPlayer<double>>(columns));
    std::string payoffs;
    std::string outcomes;
    std::string numbers;
    for (std::size_t cell = 0; cell < rows * columns; ++cell) {
      PerPlayer<double>& pair = matrix[cell % rows][cell / rows];
      for (double& payoff : pair) payoff = std::normal_distribution(0.0, 1e3)(random);
      payoffs += fmt::format(" {} {}", pair[0], pair[1]);
      outcomes.insert(0, fmt::format("{{ \"\" {}, {} }}\n", pair[0], pair[1]));
      numbers += fmt::format(" {}", rows * columns - cell);
    }
    const std::string sizes = fmt::format("{{ {} {} }}", rows, columns);
    BOOST_TEST((matrix_of(*parse_matrix(sizes + payoffs)) == matrix));
    BOOST_TEST((matrix_of(*parse_matrix(fmt::format("{} {{ {} }}{}", sizes, outcomes, numbers))) ==
                matrix));
  }
}

BOOST_AUTO_TEST_CASE(a_file_is_read_however_it_was_saved) {
  const std::string text = "NFG 1 D \"Caf\xe9\" { \"1\" \"2\" } { 1 2 }\r\n\r\n1\t2\r\n3\t4\r\n";
  std::string utf16 = "\xff\xfe";
  for (const char byte : text) utf16 += {byte, '\0'};
  const TempFolder folder;
  for (const std::string& bytes : {text, utf16}) {
    const auto file = folder.write("g.nfg", bytes);
    BOOST_TEST((matrix_of(*read_nfg(file)) == Matrix{{{1, 2}, {3, 4}}}));
    BOOST_TEST(read_title(file) == "Café");
  }
}

BOOST_AUTO_TEST_CASE(refusals_name_the_line_and_the_cause) {
  for (const Refusal& refusal : std::vector<Refusal>{
           {"EFG 2 R", 1, "its game.name is efg"},
           {"NFG 2 R", 1, "version 1"},
           {R"(NFG 1 R "" { "" "" "" "" "" "" "" "" "" "" "" "" "" } {)", 1,
            "13 players, and the limit is 12"},
           {R"(NFG 1 R "" { "1" "2" "3" } { 1 1 1 } 0 0)", 1, "player 3's payoff"},
           {kNfgHeader + "2 2", 2, "the players' strategies"},
           {kNfgHeader + "{ 2 0 }", 2, "player 2 has no strategy"},
           {kNfgHeader + "{ 1 1 1 } 0 0", 2, "player 2, who is the last"},
           {kNfgHeader + "{ 4000000000 4000000000 }", 2, "limit"},
           {kNfgHeader + "{ 2 2 }\n1 2 3 4 5", 3, "player 2's payoff"},
           {kNfgHeader + "{ 2 2 }\n1 2 3 4 x", 3, "row 1, column 2"},
           {kNfgHeader + "{ 1 1 }\n1,5 2,5", 3, "a comma separates numbers"},
           {kNfgHeader + "{ 1 1 }\n1 nan", 3, "'nan'"},
           {kNfgHeader + "{ 1 1 }\n1 1e200", 3, "larger than the limit"},
           {kNfgHeader + "{ 1 1 } {\n{ \"\" 1,5 2 } } 1", 3, "has 3 (a comma"},
           {kNfgHeader + "{ 1 2 } { { \"\" 1 2 } }\n1 2", 3, "there is no outcome 2"},
           {kNfgHeader + "{ 1 2 } { { \"\" 1 2 } }\n1", 3, "ends too early"},
           {kNfgHeader + "{ 1 1 } { { \"\" 1 2 }\n1", 3, "an outcome"}})
    check_refused([&] { parse_nfg(refusal.text, "g.nfg"); }, refusal.line, refusal.cause);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
