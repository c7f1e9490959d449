// The likeliest lines of play, against the mediator's odds of every line.
#include "pipeline/results/lines.hpp"

#include <boost/test/unit_test.hpp>

#include "pipeline/results/query.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

/// The mediator's word at each leaf.
std::vector<Advice> all_endings(Plan& blueprint, Plan& refined) {
  std::vector<Advice> endings;
  for (std::vector<std::vector<std::string>> open(1); !open.empty();) {
    const std::vector<std::string> moves = open.back();
    open.pop_back();
    const Advice advice = advice_after(blueprint, refined, moves, "");
    if (advice.payoffs) endings.push_back(advice);
    for (const Advice::Move& move : advice.moves) open.emplace_back(moves).push_back(move.name);
  }
  return endings;
}

Advice ending_of(const LineOfPlay& line, Plan& blueprint, Plan& refined) {
  std::vector<std::string> moves(line.moves.size());
  std::ranges::transform(line.moves, moves.begin(), &LineOfPlay::Move::label);
  return advice_after(blueprint, refined, moves, "");
}

double weight_of(const Advice& ending) {
  return std::max(ending.blueprint_reach, ending.refined_reach);
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(lines_test, Workbench)

BOOST_AUTO_TEST_CASE(the_likeliest_lines_that_rise_and_that_fall_are_listed_with_their_odds) {
  constexpr std::size_t kFew = 3;
  for (const int seed : random_seeds(12)) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const auto prepared = prepare_random(seed, seed % 4);
      const auto other = random_blueprint(seed + 1);
      const TableSource tables = blueprint_tables(*other, prepared->trunk());
      Plan blueprint(*prepared, blueprint_tables(*prepared));
      Plan refined(*prepared, tables);

      double totals = 0;
      for (const LineOfPlay& line :
           find_likeliest_lines(*prepared, tables, 10'000, INT64_MAX).lines)
        totals += line.blueprint + line.refined;
      BOOST_TEST(totals == 2, boost::test_tools::tolerance(1e-9));

      const auto lines = find_likeliest_lines(*prepared, tables, kFew, INT64_MAX).lines;
      std::vector<Advice> listed;
      for (const LineOfPlay& line : lines) {
        const Advice& ending = listed.emplace_back(ending_of(line, blueprint, refined));
        BOOST_TEST((ending.all_payoffs == line.payoffs));
        const double margin = 0.02 * weight_of(ending);
        BOOST_TEST(std::abs(line.blueprint / line.alike - ending.blueprint_reach) <= margin);
        BOOST_TEST(std::abs(line.refined / line.alike - ending.refined_reach) <= margin);
      }
      for (const Advice& ending : all_endings(blueprint, refined)) {
        const double weight = weight_of(ending);
        const double change = ending.refined_reach - ending.blueprint_reach;
        if (std::abs(change) <= 0.02 * weight) continue;
        BOOST_TEST(std::ranges::any_of(listed, [&](const Advice& one) {
          return (one.refined_reach - one.blueprint_reach) * change > 0 &&
                 weight_of(one) >= 0.98 * weight;
        }));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(noise_does_not_put_rare_lines_before_the_likeliest) {
  const auto prepared = prepare_text(
      "game: {name: battleship, width: 3, shots: 2}\nblueprint: {kind: jittered}\n"
      "subgames: {rounds: 1}");
  const TableSource exact = blueprint_tables(*prepared);
  const auto with_noise = [&](std::size_t subgame, const Region& region) {
    Table table = exact.subgame(subgame, region);
    for (double& probability : table) probability *= 1.003;
    return table;
  };
  const auto rarest_listed = [&](const TableSource& tables) {
    return find_likeliest_lines(*prepared, tables, 4, INT64_MAX).lines.back().blueprint;
  };
  BOOST_TEST(rarest_listed({exact.trunk, with_noise}) == rarest_listed(exact));
}

BOOST_AUTO_TEST_CASE(like_lines_are_counted_and_unread_subgames_are_owned_up_to) {
  const auto prepared =
      prepare_text("game: {name: battleship, width: 3, shots: 2}\nsubgames: {rounds: 1}");
  const TableSource tables = blueprint_tables(*prepared);
  const LikeliestLines all = find_likeliest_lines(*prepared, tables, 10, INT64_MAX);
  BOOST_TEST(all.subgames_left_out == 0);
  // Player 1 hits at once, wherever the two ships lie.
  BOOST_TEST(all.lines.front().moves.size() == 3U);
  BOOST_TEST(all.lines.front().alike == 9);
  BOOST_TEST(all.lines.front().refined == 1.0 / 3, boost::test_tools::tolerance(1e-12));
  const std::int64_t two = 2 * prepared->outline.subgames.front().entries;
  BOOST_TEST(find_likeliest_lines(*prepared, tables, 10, two).subgames_left_out == 7);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
