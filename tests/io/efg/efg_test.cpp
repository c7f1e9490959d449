// .efg files: the corners of the format, refusals, public games and round trips.
#include "io/efg/efg.hpp"

#include <cmath>
#include <random>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "io/efg/labels.hpp"
#include "io/efg/lexer.hpp"
#include "model/game/catalog.hpp"
#include "model/game/chance.hpp"
#include "model/game/registry.hpp"
#include "model/game/walk.hpp"
#include "tests/io/refusal.hpp"
#include "tests/support/random_game.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {
namespace {

using Leaves = std::vector<PerPlayer<double>>;

const std::string kEfgHeader = "EFG 2 R \"\" { \"A\" \"B\" }\n";

std::unique_ptr<Game> parse(const std::string& text) { return parse_efg(text, "game.efg"); }

std::string text_of(const Game& game) {
  std::ostringstream out;
  write_efg(out, game, "a \"title\"");
  return out.str();
}

Leaves leaves_of(const Game& game) {
  Leaves leaves;
  const auto state = game.start();
  walk(*state, 0, [&](int /*context*/, int /*action*/) {
    if (state->action_count() == 0) leaves.push_back(state->payoffs());
    return std::optional(0);
  });
  return leaves;
}

/// Of each chance node.
std::vector<std::vector<double>> probabilities_of(const Game& game) {
  std::vector<std::vector<double>> all;
  const auto state = game.start();
  walk(*state, 0, [&](int /*context*/, int /*action*/) {
    if (state->action_count() > 0 && state->player() == kChancePlayer)
      all.push_back(outcome_probabilities(*state));
    return std::optional(0);
  });
  return all;
}

/// The players take turns to stop or go on.
std::string centipede(std::int64_t depth) {
  std::string text = kEfgHeader;
  for (int move = 0; move < depth; ++move) {
    text +=
        fmt::format("p \"\" {} {} {{ \"stop\" \"go\" }} 0 t \"\" 0\n", move % 2 + 1, move / 2 + 1);
  }
  return text + "t \"\" 0";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(efg_test)

BOOST_AUTO_TEST_CASE(the_corners_of_the_format_are_read) {
  const auto game = parse(R"(EFG 2 D "title" { "A" "B" } "a comment
with \"quotes\" and p t c { in it"
p "" 1 900000000000 "say \"go\"" { "" "" } 1 "fee" { -1/2, 0 }
  p "" 2 5 "C:\dir\\" {"l" "r"} 0
    t "" 2 "" {1.5e1 +2}
    t "" 0
  p "" 2
    5 2
    t "" 2 "named again"
    p "" 1 3 { "only" } 0
      t "" 7000000000 { .5, -3, })");
  const Leaves expected{{14.5, 2}, {-0.5, 0}, {29.5, 4}, {15, -1}};
  BOOST_TEST((leaves_of(*game) == expected));
  BOOST_TEST(game->keys_are_numbers());
  BOOST_TEST(!game->has_public_states());

  BOOST_TEST(list_infosets(*game)[0].at(0).name == "say \"go\"");
  BOOST_TEST(list_infosets(*game)[1].at(0).name == "C:\\dir\\");

  for (const Catalog& catalog : {list_infosets(*game), list_infosets(*parse(text_of(*game)))}) {
    BOOST_TEST_REQUIRE(catalog[0].size() == 2U);
    BOOST_TEST_REQUIRE(catalog[1].size() == 1U);
    BOOST_TEST(catalog[0][1].number == 3);
    BOOST_TEST((catalog[0][1].parent == SequenceName{900'000'000'000, 2}));
    BOOST_TEST(catalog[1][0].action_labels[1] == "r");
  }
}

BOOST_AUTO_TEST_CASE(the_corners_of_chance_are_read) {
  // Chance's infoset 1 is not player 1's, and an outcome at a chance node is paid below it.
  const auto game = parse(kEfgHeader + R"(c "" 1 "coin" { "h" 1/4 "t" .75 "edge" 0 } 1 "" { 1, 1 }
    p "" 1 1 "" { "a" } 0 t "" 0
    c "" 2 { "sure" 1 } 0 t "" 2 { 2, 3 }
    c "" 1 0 t "" 0 t "" 2 p "" 1 1 0 t "" 0)");
  const std::vector<std::vector<double>> expected{{0.25, 0.75, 0}, {1}, {0.25, 0.75, 0}};
  BOOST_TEST((probabilities_of(*game) == expected));
  BOOST_TEST((leaves_of(*game) == Leaves{{1, 1}, {3, 4}, {1, 1}, {3, 4}, {1, 1}}));
  BOOST_TEST(game->start()->action_label(2) == "edge");
}

BOOST_AUTO_TEST_CASE(rounded_probabilities_are_scaled_with_a_warning_unless_they_are_very_close) {
  for (const auto& [third, warning_count] :
       {std::pair{"0.333", 1U}, {"0.3336", 1U}, {"0.33333333", 1U}, {"0.3333333333", 0U}}) {
    BOOST_TEST_INFO_SCOPE(third);
    std::vector<std::string> warnings;
    const auto node = fmt::format(R"(c "" 1 {{ "a" {0} "b" {0} "c" {0} }} 0)", third);
    const auto game =
        parse_efg(kEfgHeader + node + R"( t "" 0 t "" 0 t "" 0)", "game.efg", &warnings);
    BOOST_CHECK_SMALL(game->start()->chance_probability(1) - 1.0 / 3, 1e-16);
    BOOST_TEST(warnings.size() == warning_count);
    for (const std::string& warning : warnings) BOOST_TEST(warning.starts_with("game.efg, line 2"));
  }
}

BOOST_AUTO_TEST_CASE(probabilities_are_written_exactly) {
  for (int seed = kFirstChanceSeed; seed < kFirstChanceSeed + 40; ++seed) {
    const auto game = random_game(seed);
    const auto copy = parse(text_of(*game));
    BOOST_TEST((probabilities_of(*copy) == probabilities_of(*game)), "seed " << seed);
    BOOST_TEST((leaves_of(*copy) == leaves_of(*game)));
  }
}

BOOST_AUTO_TEST_CASE(refusals_name_the_line_and_the_cause) {
  const std::string root = kEfgHeader + "p \"\" 1 1 \"\" { \"L\" \"R\" } 0\n";
  const std::string reply = "p \"\" 2 1 \"\" { \"l\" \"r\" } 0 t \"\" 0 t \"\" 0\n";
  const std::string own = "p \"\" 1 2 \"\" { \"x\" } 0 t \"\" 0\n";
  const std::string coin = "c \"\" 1 \"\" { \"h\" 1/2 \"t\" 1/2 } 0 t \"\" 0 t \"\" 0\n";
  const std::vector<Refusal> refusals{
      {"game: {name: efg}", 1, "EFG 2 R"},
      {"NFG 1 R", 1, "strategic form"},
      {"EFG 3 R", 1, "version 2"},
      {"EFG 2 R \"\"\n{ }", 2, "no players"},
      {"EFG 2 R \"\"\n{ \"A\" \"B\" \"C\" }\nt \"\" 1 \"\" { 1 2 }", 3, "3 payoffs"},
      {"EFG 2 R \"\"\n{ \"A\" \"B\" \"C\" }\np \"\" 4 1 \"\" { \"a\" } 0", 3, "from 1 to 3"},
      {root + R"(c "" 1 "" { "a" 0.5 "b" 0.498 } 0)", 3, "sum to 0.998, not 1"},
      {root + R"(c "" 1 "" { "a" 0 } 0)", 3, "sum to 0, not 1"},
      {root + R"(c "" 1 "" { "a" 1.5 "b" -0.5 } 0)", 3, "negative"},
      {root + R"(c "" 1 "" { "a" nan } 0)", 3, "a probability"},
      {root + R"(c "" 1 "" { "a" "b" } 0)", 3, "a probability"},
      {root + R"(c "" 1 0)", 3, "no actions"},
      {root + coin + R"(c "" 1 "" { "h" 1/4 "t" 3/4 } 0)", 4,
       "other probabilities here than on line 3"},
      {root + coin + R"(c "" 1 "" { "h" 1 } 0)", 4, "1 actions here, but 2 on line 3"},
      {root + own + own, 4, "imperfect recall"},
      {root + R"(p "" 1 1 0)", 3, "imperfect recall"},
      {root + reply + R"(p "" 2 1 "" { "l" } 0)", 4, "1 actions here, but 2 on line 3"},
      {root + reply + R"(p "" 2 1 "" { "r" "l" } 0)", 4, "another order"},
      {root + R"(p "" 2 1 0)", 3, "no actions"},
      {root + R"(p "" 2 1 "" { } 0)", 3, "no actions"},
      {root + R"(p "" 3 1 "" { "a" } 0)", 3, "no player 3"},
      {root + "t \"\" 1 { 1 2 }\nt \"\" 1 { 1 3 }", 4, "other payoffs here than on line 3"},
      {root + "t \"\" 1\nt \"\" 0", 3, "no payoffs"},
      {root + R"(t "" 0 { 1 2 })", 3, "outcome 0"},
      {root + R"(t "" 1 { 1 })", 3, "needs 2 payoffs"},
      {root + R"(t "" 1 { 1,5 2,5 })", 3, "decimal mark"},
      {root + R"(t "" 1 { nan 0 })", 3, "finite"},
      {root + R"(t "" 1 { 1/0 0 })", 3, "finite"},
      {root + R"(t "" 1 { 0 1e999 })", 3, "limit"},
      {kEfgHeader + "p \"\" 1 1 { \"a\" } 1 { 1e100 0 }\nt \"\" 1", 3, "limit"},
      {root + reply, 3,
       "ends too early: expected a node (p, c or t) for action 2 of the node on line 2"},
      {root + "t \"open\n\n", 3, "never closed"},
      {root + "t \"open 0\nt \"leaf\" 0", 4, "quote missing on line 3"},
      {root + reply + reply + "t \"\" 0", 5, "the tree is complete"},
  };
  for (const Refusal& bad : refusals) check_refused([&] { parse(bad.text); }, bad.line, bad.cause);
}

BOOST_AUTO_TEST_CASE(a_file_cut_short_anywhere_is_refused) {
  const std::string text =
      kEfgHeader + R"(p "" 1 1 "" { "a" "b" } 0 t "" 1 { 1 2 } t "" 2 { 3 45 })";
  for (std::size_t length = 0; length < text.size(); ++length) {
    BOOST_CHECK_THROW(parse(text.substr(0, length)), InputError);
  }
}

BOOST_AUTO_TEST_CASE(depth_is_bounded_by_the_stated_limit_alone) {
  BOOST_TEST(std::ssize(leaves_of(*parse(centipede(limits::kDepth)))) == limits::kDepth + 1);
  check_refused([] { parse(centipede(limits::kDepth + 1)); }, limits::kDepth + 2, "deeper");
}

BOOST_AUTO_TEST_CASE(a_built_in_game_keeps_its_numbers_and_labels_when_written) {
  const auto game = find_game_type("battleship")
                        ->make({{"width", 3},
                                {"height", 1},
                                {"ship_length", 1},
                                {"shots", 2},
                                {"loss_multiplier", 0.1}});
  const auto copy = parse(text_of(*game));
  BOOST_TEST((leaves_of(*copy) == leaves_of(*game)));
  const auto same = [](const CatalogInfoset& a, const CatalogInfoset& b) {
    return a.number == b.number && a.parent == b.parent && a.name == b.name &&
           a.action_labels == b.action_labels;
  };
  for (const Player player : {0, 1}) {
    BOOST_TEST(
        std::ranges::equal(list_infosets(*copy)[player], list_infosets(*game)[player], same));
  }
}

BOOST_AUTO_TEST_CASE(payoffs_of_any_size_are_written_exactly) {
  std::mt19937_64 random(1);
  for (int exponent = -1074; exponent < 330; exponent += 13) {
    const double payoff = std::ldexp(std::uniform_real_distribution(-2.0, 2.0)(random), exponent);
    const auto game = parse(kEfgHeader + fmt::format("t \"\" 1 {{ {} 0 }}", payoff));
    BOOST_TEST(leaves_of(*parse(text_of(*game))).at(0)[0] == payoff);
  }
}

BOOST_AUTO_TEST_CASE(labels_are_written_as_gambit_and_openspiel_both_read_them) {
  BOOST_TEST(portable_label(" two  words\n\there\u00A0") == "two words here");
  BOOST_TEST(portable_label(R"(a\b "c" \\d\)") == R"(a\b 'c' <U+005C>\d<U+005C>)");
  BOOST_TEST(portable_label("\u00E9\x01\U0001F600") == "<U+00E9><U+0001><U+1F600>");
  const std::vector<std::string> expected{"#1 #1", "a #2", "a #3", "#1", "b"};
  BOOST_TEST(portable_action_labels({"", "a", "a ", "#1", "b"}) == expected);

  const std::vector<std::string> pieces{" ", "\\", "\"", "\n", "a", "#", "1", "2", "\u00E9"};
  std::mt19937_64 random(pieces.size());
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<std::string> labels(4);
    for (int piece = 0; piece < 8; ++piece)
      labels[random() % 4] += pieces[random() % pieces.size()];
    const auto written = portable_action_labels(labels);
    BOOST_TEST(std::set(written.begin(), written.end()).size() == 4);
    BOOST_TEST(portable_action_labels(written) == written);
    for (const std::string& label : written) {
      BOOST_TEST(!label.empty());
      BOOST_TEST(unescape_label(label + '"') == label + '"');
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
