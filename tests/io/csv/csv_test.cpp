// CSV files: every way of saving a blueprint, refusals, and what the writers write.
#include <cmath>
#include <random>
#include <sstream>

#include "io/csv/blueprints.hpp"
#include "io/csv/reader.hpp"
#include "io/csv/subgames.hpp"
#include "tests/io/refusal.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {
namespace {

const std::string kHeader = "player,infoset,action,probability\n";
const std::string kPlanHeader = "infoset1,action1,infoset2,action2,probability\n";

/// Player 1's infoset 7 follows their second action at the root.
const Catalog kCatalog{
    {{{1, 1, {}, "root", {"L", "=R"}}, {7, 7, {1, 2}, "a, \"b\"\nc", {"2", "1", "x", "x"}}},
     {{1, 1, {}, "@sum", {"1/2", "é \"r\""}}}}};

struct Reading {
  Behaviour behaviour;
  std::vector<std::string> warnings;
};

Reading read(const std::string& text) {
  const TempFolder folder;
  Reading reading;
  reading.behaviour = read_behaviour(folder.write("b.csv", text), kCatalog, reading.warnings);
  return reading;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(csv_test)

BOOST_AUTO_TEST_CASE(a_behaviour_is_the_same_however_it_was_saved) {
  const Behaviour expected{{{{1, {0.333, 0.667}}, {7, {0, 0, 1, 0}}}, {{1, {0.25, 0.75}}}}};
  const std::string rows = "1,1,1,0.333\n1,1,2,0.667\n1,7,3,1\n2,1,1,0.25\n2,1,2,0.75";
  const std::string semicolons =
      "sep=;\r\nPlayer;Infoset;Action;Probability\r\n"
      "1;1;1;0,333\r\n1;1;2;6,67E-01\r\n1;7;3;1,000\r\n2;1;1;,25\r\n2;1;2;0.75\r\n";
  const std::string tabs =
      "PROBABILITY\tnote\taction\tinfoset\tplayer\n"
      "33,3 %\ta,b;c\tL\t1\t1\n66.7%\t\t=R\t1\t1\n1\t\t3\t7\t1\n"
      "1/4\t\t1/2\t1\t2\n3 / 4\t\t2\t1\t2\n";
  const std::string quotes =
      ",player,infoset,action,probability,\"two\nlines\"\n"
      "0,1.0,1.0,1.0,\"0,333\",\"a\n\"\"b\"\"\"\n"
      "1, 1, 1, \"'=R\", 0.667\n2,1,7,3e0,1,,,\n3,2,1,1,.25\n4,2,1,\"\xE9 \"\"r\"\"\",.75\n";
  const std::string spaces =
      "player infoset action probability\n"
      "1 1 1 0.333\n1  1 2 0.667\n1 7 3 1\n2 1 1 .25\n2 1 2 .75\n";
  const std::vector<std::string> files{
      kHeader + rows,
      "My \"blueprint; by player, infoset and action\n\n,,,\n" + kHeader + "\n, ,,\n" + rows +
          "\n\n",
      "# " + kHeader + "# a comment\n" + rows + "\n" + kHeader,
      semicolons,
      tabs,
      quotes,
      spaces,
  };
  for (const std::string& text : files) {
    const Reading reading = read(text);
    BOOST_TEST((reading.behaviour == expected), text);
    BOOST_TEST(reading.warnings.empty());
  }
}

BOOST_AUTO_TEST_CASE(an_infoset_that_is_never_reached_may_be_left_out) {
  BOOST_TEST(!read(kHeader + "1,1,L,1\n2,1,1,1").behaviour[0].contains(7));
}

BOOST_AUTO_TEST_CASE(sums_near_one_are_scaled_with_one_warning) {
  const Reading reading = read(kHeader + "1,1,1,0.999\n2,1,1,0.5005\n2,1,2,0.5005");
  BOOST_TEST(reading.behaviour[0].at(1)[0] == 1);
  BOOST_TEST(reading.behaviour[1].at(1)[0] == 0.5);
  BOOST_TEST_REQUIRE(reading.warnings.size() == 1U);
  BOOST_TEST(reading.warnings[0].find("line 2") != std::string::npos);
  BOOST_TEST(reading.warnings[0].find("1 more") != std::string::npos);
  BOOST_TEST(read(kHeader + "1,1,1,0.9999999999\n2,1,1,1").warnings.empty());
}

BOOST_AUTO_TEST_CASE(a_number_that_is_also_a_label_is_a_position_with_a_warning) {
  const Reading reading = read(kHeader + "1,1,2,1\n1,7,2,1\n2,1,1,1");
  BOOST_TEST(reading.behaviour[0].at(7)[1] == 1);
  BOOST_TEST(reading.warnings.size() == 1U);
}

BOOST_AUTO_TEST_CASE(a_bad_behaviour_is_refused_with_its_row) {
  const std::vector<Refusal> refusals{
      {"1,1,1,1\n2,1,1,1", 1, "header 'player,infoset,action,probability' is missing"},
      {"title\nplayer,infoset,action,p\n", 2, "no column named probability"},
      {"player,infoset,action,probability,Action\n", 1, "more than one column named action"},
      {"1,1,L,1\n" + kHeader + "2,1,1,1", 1, "above the header"},
      {kHeader + "0,1,1,1", 2, "player must be 1 or 2"},
      {kHeader + "2,7,1,1", 2, "player 2 has no infoset 7"},
      {kHeader + "1,1.000,1,1", 2, "thousands"},
      {kHeader + "1,1,0,1", 2, "its actions are 1 to 2"},
      {kHeader + "1,1,1.5,1", 2, "no action 1.5"},
      {kHeader + "1,1,M,1", 2, "'L' '=R'"},
      {kHeader + "1,1,,1", 2, "action is empty"},
      {kHeader + "1,7,x,1", 2, "ambiguous"},
      {kHeader + "1,1,1,0.5\n\n1,1,L,0.5", 4, "repeated from line 2"},
      {kHeader + "1,1,1,-0.5", 2, "negative"},
      {kHeader + "1,1,1", 2, "not empty"},
      {kHeader + "1,1,1,NaN", 2, "not 'NaN'"},
      {kHeader + "1,1,1,1e999", 2, "must be a number"},
      {kHeader + "1,1,1,03-Jan", 2, "must be a number"},
      {kHeader + "1,1,1,0,5", 2, "decimal comma"},
      {kHeader + "1,1,\"L,1\n", 2, "never closed"},
      {kHeader + "1,1,\"L\"x,1\n", 2, "closing quote"},
      {kHeader + "2,1,1,1\n1,1,1,0.998", 3, "sum to 0.998"},
      {kHeader + "1,1,1,100", 2, "% sign"},
      {kHeader + "1,1,1,0.5\n1,1,2,0.5\n2,1,1,1", 3, "of player 1 is missing"},
      {kHeader + "1,1,1,1", 0, "of player 2 is missing"},
  };
  for (const Refusal& bad : refusals) check_refused([&] { read(bad.text); }, bad.line, bad.cause);
}

BOOST_AUTO_TEST_CASE(a_written_behaviour_reads_back_exactly) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> draw;
  for (int trial = 0; trial < 20; ++trial) {
    const double p = draw(random);
    const double q = draw(random);
    const Behaviour behaviour{
        {{{1, {p, 1 - p}}, {7, {p * q, p * (1 - q), 1 - p, 0}}}, {{1, {q, 1 - q}}}}};
    std::ostringstream out;
    write_behaviour(out, kCatalog, behaviour);
    const Reading reading = read(out.str());
    BOOST_TEST((reading.behaviour == behaviour));
    BOOST_TEST(reading.warnings.empty());
  }
}

BOOST_AUTO_TEST_CASE(a_written_plan_reads_back_exactly_and_sorted) {
  std::mt19937_64 random(1);
  for (const int count : {2, 3, kMaxPlayers}) {
    const auto players = indices<Player>(count);
    std::vector<PlanRow> rows;
    for (int i = 0; i < 200; ++i) {
      const double probability =
          std::ldexp(std::uniform_real_distribution<double>()(random), -5 * i);
      SituationName situation(count, {i / 10, i / 10});
      situation.back() = {5'000'000'000 + i % 10, 1};
      rows.push_back({situation, probability});
    }
    std::vector<PlanRow> shuffled = rows;
    std::ranges::shuffle(shuffled, random);
    std::ostringstream out;
    write_plan_header(out, players);
    for (const PlanRow& row : shuffled) write_plan_row(out, row);

    const TempFolder folder;
    BOOST_TEST(std::ranges::equal(read_plan(folder.write("p.csv", out.str()), players), rows,
                                  [&](const PlanRow& a, const PlanRow& b) {
                                    return a.situation == b.situation &&
                                           a.probability == b.probability &&
                                           shuffled[a.line - 2].situation == a.situation;
                                  }));
  }
}

BOOST_AUTO_TEST_CASE(a_plan_may_be_a_rounding_error_below_zero) {
  const auto rows = parse_plan("Infoset 1;Action 1;infoset_2;action_2;probability\n1;2;0;0;-1,0e-9",
                               "p", indices<Player>(2));
  BOOST_TEST_REQUIRE(rows.size() == 1U);
  BOOST_TEST((rows[0].situation[0] == SequenceName{1, 2}));
  BOOST_TEST(rows[0].probability == 0);
}

BOOST_AUTO_TEST_CASE(a_bad_plan_is_refused_with_its_row) {
  const std::vector<Refusal> refusals{
      {"", 0, "no rows"},
      {"1,1,0,0,1\n0,0,0,0,1\n1,1,0,0,1", 4, "repeated from line 2"},
      {"1,0,0,0,1", 2, "no sequence of player 1"},
      {"0,0,1,4294967297,1", 2, "no sequence of player 2"},
      {"-1,1,0,0,1", 2, "infoset1 must be a whole number"},
      {"0,0,0,0,-1e-8", 2, "negative"},
      {"0,0,0,0,50", 2, "over 1"},
  };
  for (const Refusal& bad : refusals) {
    check_refused([&] { parse_plan(kPlanHeader + bad.text, "p.csv", indices<Player>(2)); },
                  bad.line, bad.cause);
  }
}

BOOST_AUTO_TEST_CASE(labels_never_become_formulas) {
  BOOST_TEST(csv_label("a-b c") == "a-b c");
  BOOST_TEST(csv_label("=1+1") == "'=1+1");
  BOOST_TEST(csv_label(" -1") == "' -1");
  BOOST_TEST(csv_label("\t@x") == "\"'\t@x\"");
  BOOST_TEST(csv_label("a;+b") == "\"a;+b\"");
  BOOST_TEST(csv_label("-1;-2\n=3") == "\"'-1;-2\n=3\"");
  BOOST_TEST(csv_label("a,\"b\"") == "\"a,\"\"b\"\"\"");
}

BOOST_AUTO_TEST_CASE(the_table_of_subgames_has_all_digits) {
  const std::vector<SubgameRecord> records{
      {3, "=a,b", 40, 1.0 / 3, -1, 0.5, 2, 1e-9, 7, 0.25, true}};
  std::ostringstream out;
  write_subgames(out, records);
  BOOST_TEST(out.str() ==
             "subgame,label,entries,reach,blueprint_welfare,refined_welfare,upper_bound,violation,"
             "iterations,seconds,converged,termination\n"
             "3,\"'=a,b\",40,0.3333333333333333,-1,0.5,2,1e-09,7,0.25,true,converged\n");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
