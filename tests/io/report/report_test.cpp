// The report shows any text as text, says what the run did, and stays small and well formed.
#include "io/report/report.hpp"

#include <cmath>
#include <limits>
#include <sstream>
#include <string>
#include <string_view>

#include <boost/test/unit_test.hpp>

#include "io/html/axis.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/schedule.hpp"

namespace efce {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double start = 1.7e9;
constexpr double day = 86400;

/// A fully safe run in which each rank starts a subgame every second.
Report sample(int subgames, int ranks = 2) {
  Report report;
  report.name = "sample";
  report.summary.complete = report.summary.safe = report.summary.fully_safe = true;
  report.summary.equilibrium = true;
  report.summary.game.players = {{"Player 1"}, {"Player 2"}};
  report.summary.players.resize(2);
  report.summary.subgames = {subgames, subgames, subgames, subgames};
  report.summary.welfare = {-0.9375, -0.84375, -0.8437};
  report.summary.safety.allowed = 3e-5;
  for (int i = 0; i < subgames; ++i) {
    SubgameRecord& record = report.subgames.emplace_back();
    record.subgame = i;
    record.label = "move " + std::to_string(i);
    record.reach = 1.0 / subgames;
    record.refined_welfare = record.upper_bound = record.reach * (i + 1) / subgames;
    record.converged = true;
    record.started = start + std::floor(1.0 * i / ranks);
    record.seconds = std::abs(std::cos(i));
    record.rank = i % ranks;
  }
  return report;
}

SubgameTrace falling_trace(std::int64_t subgame, int points) {
  SubgameTrace trace{subgame, {}};
  for (int i = 1; i <= points; ++i) {
    trace.points.push_back({32 * i, 0, std::abs(std::sin(i)) / i, 0, 1.0 / i});
  }
  return trace;
}

bool has(std::string_view page, std::string_view text) {
  return page.find(text) != std::string_view::npos;
}

bool has_section(std::string_view page, const std::string& id) {
  return has(page, "<section id=\"" + id + "\">");
}

/// Each run has the welfare `size` times `seed`, and a payoff of 1 for each player.
SweepReport sample_sweep(int sizes, int seeds, const std::string& name = "plain") {
  SweepReport sweep{.game = name, .swept = {"game.width", "blueprint.seed", "game.path"}};
  sweep.comparison.keys = sweep.swept;
  for (int size = 1; size <= sizes; ++size) {
    for (int seed = 1; seed <= seeds; ++seed) {
      Summary summary = sample(1).summary;
      summary.welfare.refined = size * seed;
      for (PlayerSummary& player : summary.players) player.refined.payoff = 1;
      const Json values =
          Json::object({{"game.width", size}, {"blueprint.seed", seed}, {"game.path", name}});
      sweep.comparison.runs.push_back({.state = "complete", .values = values, .summary = summary});
    }
  }
  return sweep;
}

/// The page, after the checks that every page must pass.
template <typename AnyReport>
std::string page_of(const AnyReport& report) {
  std::ostringstream out;
  write_report(out, report);
  std::string page = out.str();
  BOOST_TEST(page.find("<section") == page.find("<section id=\"verdict\">"));
  const std::string_view body = std::string_view(page).substr(page.find("<body>"));
  for (const auto* word : {"nan", "inf", "<script", "<img", "<link", "://", "url("}) {
    BOOST_TEST(!has(body, word), "the page holds " << word);
  }
  BOOST_TEST(page.ends_with("</html>\n"));
  return page;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(report_test)

BOOST_AUTO_TEST_CASE(escapes_markup_controls_and_broken_utf8) {
  BOOST_TEST(html::escape(R"(<a b="c" d='&'>)") == "&lt;a b=&quot;c&quot; d=&#39;&amp;&#39;&gt;");
  BOOST_TEST(html::escape(std::string("a\0\n\x1b\x7f", 5)) == R"(a\x00\x0a\x1b\x7f)");
  BOOST_TEST(html::escape("é→🎲") == "é→🎲");
  BOOST_TEST(html::escape("\xe9<") == R"(\xe9&lt;)");
  BOOST_TEST(html::escape("\xc0\xbc") == R"(\xc0\xbc)");          // an overlong '<'
  BOOST_TEST(html::escape("\xed\xa0\x80") == R"(\xed\xa0\x80)");  // a surrogate
  BOOST_TEST(html::escape("\xe2\x82") == R"(\xe2\x82)");          // cut short
  const std::string right_to_left_override{'\xe2', '\x80', '\xae'};
  BOOST_TEST(html::escape(right_to_left_override) == "\\u202e");
  BOOST_TEST(html::escape("ééé", 3) == "ééé");
  BOOST_TEST(html::escape("éééé", 3) == "ééé…");
  BOOST_TEST(html::escape_listing("a\r\n\tb\a", 99) == "a\n\tb\\x07");
}

BOOST_AUTO_TEST_CASE(every_string_is_shown_as_text) {
  const std::string hostile = R"("'></title></pre><script>{0}</script><img src=x>)";
  Report report = sample(3);
  report.name = report.game = report.version = report.job = hostile;
  report.resolved_job = Json::object({{"game", Json::object({{hostile, hostile}})}});
  report.lines.lines = {{.moves = {{0, hostile}}, .refined = 1}};
  for (SubgameRecord& record : report.subgames) {
    record.label = record.method = hostile;
    record.converged = false;
  }
  report.traces = {falling_trace(0, 10)};
  const std::string page = page_of(report);
  BOOST_TEST(has(page, "<h1>" + html::escape(hostile) + "</h1>"));
  BOOST_TEST(has(page, html::escape(hostile) + "</bdi>"));
  BOOST_TEST(has(page, html::escape(hostile) + "</pre>"));

  SweepReport sweep = sample_sweep(2, 2, hostile);
  sweep.comparison.runs[0] = {
      .state = "failed", .values = sweep.comparison.runs[0].values, .error = hostile};
  BOOST_TEST(has(page_of(sweep), "failed: " + html::escape(hostile)));
}

BOOST_AUTO_TEST_CASE(formats_numbers) {
  BOOST_TEST(html::number(-0.0) == "0");
  BOOST_TEST(html::number(-0.84375, 6) == "−0.84375");
  BOOST_TEST(html::number(1.234e-5) == "1.23×10⁻⁵");
  BOOST_TEST(html::number(9.999e-5) == "1×10⁻⁴");
  BOOST_TEST(html::number(12000) == "12,000");
  BOOST_TEST(html::number(-infinity) == "−∞");
  BOOST_TEST(html::number(not_a_number) == "–");
  BOOST_TEST(html::count(1234567) == "1,234,567");
  BOOST_TEST(html::count(1, "rank") == "1 rank");
  BOOST_TEST(html::duration(150) == "2.5\u00a0min");
}

BOOST_AUTO_TEST_CASE(axes_place_values) {
  const auto linear = html::Axis::linear(-1, 3);
  BOOST_TEST(linear.position(0) == 0.25);
  BOOST_TEST(linear.ticks().front().label == "−1");
  BOOST_TEST(html::Axis::logarithmic(2e-4, 0.5).position(1e-2) == 0.5);
  const auto with_zero = html::Axis::logarithmic(1e-4, 1, true);
  BOOST_TEST(with_zero.position(-1) == 0);
  BOOST_TEST(with_zero.position(1e-4) > 0.1);
}

BOOST_AUTO_TEST_CASE(states_the_verdict) {
  Report report = sample(2);
  BOOST_TEST(has(page_of(report), "verdict good\"><strong>An equilibrium<"));
  report.summary.subgames.converged = 0;
  BOOST_TEST(has(page_of(report), "verdict warn\"><strong>An equilibrium, but not converged<"));
  report.summary.subgames.converged = 2;
  report.summary.equilibrium = false;
  BOOST_TEST(has(page_of(report), "verdict c0\"><strong>Safe, but not an equilibrium<"));
  report.summary.fully_safe = false;
  BOOST_TEST(has(page_of(report), "verdict warn"));
  report.summary.safe = false;
  BOOST_TEST(has(page_of(report), "a consistency equation is off"));
  report.summary.safety.total_excess = 0.5;
  BOOST_TEST(has(page_of(report), "<strong>Unsafe<"));
  report.mode = Mode::kSolve;
  BOOST_TEST(has(page_of(report), "verdict bad\"><strong>Not an equilibrium<"));
  report.summary.complete = false;
  BOOST_TEST(has(page_of(report), "<strong>Incomplete<"));
}

BOOST_AUTO_TEST_CASE(says_at_the_top_if_welfare_is_not_the_plain_sum) {
  const auto with_weights = [](const std::string& weights) {
    Report report = sample(1);
    report.resolved_job = Json::parse(R"({"solver": {"weights": )" + weights + "}}").value();
    return page_of(report);
  };
  BOOST_TEST(has(with_weights("[1, 0.5]"), "welfare weights 1 and 0.5"));
  BOOST_TEST(!has(with_weights("[1.0, 1]"), "welfare weights"));
}

BOOST_AUTO_TEST_CASE(lists_the_largest_gains_and_the_unconverged) {
  Report report = sample(1000);
  report.subgames[17].converged = false;
  const std::string page = page_of(report);
  BOOST_TEST(has(page, ">move 998<"));
  BOOST_TEST(page.find(">move 999<") < page.find(">move 998<"));
  BOOST_TEST(has(page, "1 subgame did not converge"));
  BOOST_TEST(has(page, ">move 17<"));
  BOOST_TEST(!has(page, ">move 18<"));
}

BOOST_AUTO_TEST_CASE(losses_are_changes_too_and_what_the_tolerance_allows_is_none) {
  Report report = sample(20);
  for (SubgameRecord& record : report.subgames) {
    record.entries = record.subgame;
    record.refined_welfare = 0;
  }
  report.subgames[3].refined_welfare = 1e-5;
  BOOST_TEST(!has_section(page_of(report), "gains"));
  report.subgames[7].refined_welfare = -0.5;
  const std::string page = page_of(report);
  BOOST_TEST(has(page, ">move 3<"));
  BOOST_TEST(page.find(">move 7<") < page.find(">move 3<"));
  BOOST_TEST(!has(page, ">move 0<"));
}

BOOST_AUTO_TEST_CASE(stays_small_with_100000_subgames) {
  for (const int ranks : {1, 32, 5000}) {
    Report report = sample(100000, ranks);
    report.job = std::string(1000000, 'x');
    report.subgames.back().label = std::string(1000000, '<');
    for (int i = 0; i < 10; ++i) report.traces.push_back(falling_trace(i, 10000));
    BOOST_TEST(page_of(report).size() < 300000U);
  }
}

BOOST_AUTO_TEST_CASE(works_with_nothing_to_show) {
  BOOST_TEST(!has(page_of(Report()), "<svg"));
  BOOST_TEST(has(page_of(sample(0)), "the cut leaves no subgame"));
  BOOST_TEST(!has_section(page_of(sample(1)), "gains"));

  Report report = sample(20);
  for (SubgameRecord& record : report.subgames) record.refined_welfare = record.started = 0;
  report.traces = {
      {0, {}}, falling_trace(1, 2), {2, std::vector<TracePoint>(5, {1, 0, 1e-17, 0, infinity})}};
  const std::string page = page_of(report);
  for (const std::string id : {"advice", "gains", "exploitability", "convergence", "timeline"})
    BOOST_TEST(!has_section(page, id), id << " is shown");
}

BOOST_AUTO_TEST_CASE(bars_are_parts_of_the_payoff_scale_and_rounding_is_not_shown) {
  Report report = sample(1);
  report.summary.game.payoff_scale = 4;
  report.summary.safety.total_excess = report.summary.safety.max_flow_error = 3e-16;
  report.summary.players[0] = {{.exploitability = 3e-16}, {.exploitability = 3e-16}};
  BOOST_TEST(!has(page_of(report), "10⁻¹⁶"));
  BOOST_TEST(!has_section(page_of(report), "exploitability"));
  report.summary.players[1].blueprint.exploitability = 1;
  report.summary.players[0].refined.payoff = -1;
  BOOST_TEST(has(page_of(report), "style=\"width:25.00%\""));
  BOOST_TEST(has(page_of(report), "margin-left:37.50%;width:12.50%"));
}

BOOST_AUTO_TEST_CASE(like_subgames_share_a_row) {
  Report report = sample(12);
  for (SubgameRecord& record : report.subgames)
    record.refined_welfare = record.subgame % 3 == 0 ? 1 : 0.5;
  report.subgames[9].entries = 77;
  const std::string page = page_of(report);
  BOOST_TEST(has(page, ">move 1</bdi> <small>and 7 more like it"));
  BOOST_TEST(has(page, ">move 0</bdi> <small>and 2 more like it"));
  BOOST_TEST(has(page, ">move 9</bdi></td>"));
  BOOST_TEST(page.find(">move 1<") < page.find(">move 0<"));
  BOOST_TEST(!has(page, "sorted by gain"));
}

BOOST_AUTO_TEST_CASE(a_sweep_is_plotted_against_each_key_that_varies) {
  const std::string page = page_of(sample_sweep(3, 2));
  BOOST_TEST(has(page, "<strong>6 of 6 runs complete and safe<"));
  BOOST_TEST(has(page, "<dt>Most welfare</dt><dd><b>6</b>"));
  BOOST_TEST((has(page, "Against game.width") && has(page, "Against blueprint.seed")));
  BOOST_TEST(!has(page, "Against game.path"));
  BOOST_TEST(has(page, "Player 1’s payoff is 1 in every run"));
  const std::string largest = page_of(sample_sweep(100, 100));
  BOOST_TEST(has(largest, "The mean over the other keys"));
  BOOST_TEST(largest.size() < 2'000'000U);
}

BOOST_AUTO_TEST_CASE(extreme_values_stay_out_of_coordinates) {
  for (const double value : {0.0, -1.0, 5e-324, 1.7e308, -1.7e308, infinity, not_a_number}) {
    for (const int subgames : {5, 600}) {
      Report report = sample(subgames);
      report.summary.welfare = {-value, value, value};
      report.summary.safety = {value, value, value, value};
      report.summary.players = {{{.exploitability = value}, {}},
                                {{.exploitability = 1}, {.exploitability = value}}};
      report.subgames[0].refined_welfare = report.subgames[1].refined_welfare = value;
      report.subgames[2].blueprint_welfare = report.subgames[2].upper_bound = value;
      report.subgames[2].converged = false;
      report.subgames[3].seconds = report.subgames[4].started = value;
      report.traces = {falling_trace(0, 5), {-7, {{0, value, value, -value, value}}}};
      report.traces[0].points.push_back({1, value, value, value, 1});
      page_of(report);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_resumed_run_loses_its_pauses_only) {
  Report report = sample(3, 1);
  for (SubgameRecord& record : report.subgames) record.seconds = 100;
  report.subgames[0].started = start + 205 + 3 * day;
  report.subgames[1].started = start;
  report.subgames[2].started = start + 105;

  const html::Schedule schedule = html::schedule_of(report.subgames);
  BOOST_TEST(schedule.length == 305);
  BOOST_TEST_REQUIRE(schedule.pauses.size() == 1U);
  BOOST_TEST(schedule.pauses[0].at == 205);
  BOOST_TEST(schedule.pauses[0].seconds == 3 * day);
  BOOST_TEST(has(page_of(report), "1 pause left out"));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce
