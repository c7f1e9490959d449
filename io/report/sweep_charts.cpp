#include "io/report/sweep_charts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/index.hpp"
#include "io/html/blocks.hpp"
#include "io/html/chart.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/setting.hpp"

namespace efce::html {
namespace {

struct Measure {
  std::string name;
  std::function<double(const Summary&)> of;
};

/// Only the players whom every run has get a chart.
std::vector<Measure> measures_of(const Comparison& comparison) {
  std::vector<Measure> measures{{"Welfare", [](const Summary& run) { return run.welfare.refined; }},
                                {"Gain over the blueprint", [](const Summary& run) {
                                   return run.welfare.refined - run.welfare.blueprint;
                                 }}};
  std::size_t players = kMaxPlayers;
  for (const ComparedRun& run : comparison.runs) {
    if (run.summary) players = std::min(players, run.summary->players.size());
  }
  for (const Player player : indices<Player>(players)) {
    measures.push_back({player_name(comparison, player) + "’s payoff",
                        [=](const Summary& run) { return run.players[player].refined.payoff; }});
  }
  return measures;
}

/// Where the values of a key lie along a chart.
struct KeyAxis {
  std::map<std::string, double> positions;
  std::vector<Tick> ticks;
  /// Whether a line from one value to the next means anything.
  bool is_ordered = false;
  /// Spells out the values, if the ticks have only their numbers.
  std::string explanation;
};

KeyAxis numeric_axis(const std::vector<Json>& values) {
  std::vector<double> numbers;
  numbers.reserve(values.size());
  for (const Json& value : values) numbers.push_back(value.number().value());
  const auto [low, high] = std::ranges::minmax(numbers);
  const bool are_whole =
      std::ranges::all_of(values, [](const Json& one) { return !!one.integer(); });
  const double margin = 0.04 * (high - low);
  const Axis scale = low > 0 && high >= 100 * low
                         ? Axis::logarithmic(low, high)
                         : Axis::linear(low - margin, high + margin, are_whole ? 1 : 0);
  KeyAxis axis{.ticks = scale.ticks(), .is_ordered = true};
  for (const auto value : indices(values.size()))
    axis.positions[values[value].text()] = scale.position(numbers[value]);
  return axis;
}

KeyAxis nominal_axis(const std::vector<Json>& values) {
  // So many characters fit side by side on a phone.
  constexpr std::size_t kRoom = 32;
  constexpr std::size_t kMostTicks = 8;
  const bool labels_fit = std::ranges::all_of(values, [&](const Json& value) {
    return (value.text().size() + 1) * std::min(values.size(), kMostTicks) <= kRoom;
  });
  const std::size_t step = (values.size() + kMostTicks - 1) / kMostTicks;
  KeyAxis axis;
  for (const auto value : indices(values.size())) {
    const std::string text = values[value].text();
    const double position = axis.positions[text] = (value + 0.5) / values.size();
    if (value % step == 0)
      axis.ticks.push_back({position, labels_fit ? escape(text) : fmt::format("({})", value + 1)});
    if (!labels_fit) axis.explanation += fmt::format("({})&nbsp;{} ", value + 1, escape(text, 80));
  }
  return axis;
}

struct PlottedRun {
  double x = 0;
  const Summary* summary = nullptr;
};

/// The runs that differ only in the plotted key.
struct Series {
  std::string name;
  std::vector<PlottedRun> runs;
};

std::vector<Series> series_of(const SweepReport& report, const std::string& key,
                              const KeyAxis& axis) {
  std::vector<std::string> others = report.swept;
  std::erase(others, key);
  std::vector<Series> all;
  std::map<std::string, std::size_t> places;
  for (const ComparedRun& run : report.comparison.runs) {
    if (run.state != "complete") continue;
    const std::string name = values_text(run, others);
    const auto [place, is_new] = places.try_emplace(name, all.size());
    if (is_new) all.push_back({name});
    all[place->second].runs.push_back(
        {axis.positions.at(run.values[key].text()), &run.summary.value()});
  }
  for (Series& series : all) std::ranges::sort(series.runs, {}, &PlottedRun::x);
  return all;
}

void draw_each(Chart& chart, const std::vector<Series>& all, const KeyAxis& x, const Axis& y,
               const Measure& measure) {
  for (const auto series : indices(all.size())) {
    // Without lines, dots that coincide would hide one another.
    const double shift =
        x.is_ordered ? 0 : 0.4 * ((series + 0.5) / all.size() - 0.5) / x.positions.size();
    std::vector<Point> points;
    for (const PlottedRun& run : all[series].runs)
      points.push_back({run.x + shift, y.position(measure.of(*run.summary))});
    const std::string style = fmt::format("c{}", series);
    if (x.is_ordered) chart.line(points, style);
    for (const Point& point : points) chart.dot(point, style);
  }
}

void draw_means(Chart& chart, const std::vector<Series>& all, const KeyAxis& x, const Axis& y,
                const Measure& measure) {
  constexpr double kDistinctHeights = 100;
  std::map<double, std::vector<double>> heights;
  for (const Series& series : all) {
    for (const PlottedRun& run : series.runs)
      heights[run.x].push_back(y.position(measure.of(*run.summary)));
  }
  std::vector<Point> means;
  for (const auto& [across, column] : heights) {
    std::set<double> drawn;
    means.push_back({across, 0});
    for (const double height : column) {
      means.back().y += height / column.size();
      if (drawn.insert(std::round(height * kDistinctHeights)).second)
        chart.dot({across, height}, "plain load3");
    }
  }
  if (x.is_ordered) chart.line(means, "c0");
  for (const Point& mean : means) chart.dot(mean, "c0");
}

struct Spread {
  double low = INFINITY;
  double high = -INFINITY;
  /// The widest of the runs' tolerances.
  double noise = 0;
};

Spread spread_of(const std::vector<Series>& all, const Measure& measure) {
  Spread spread;
  for (const Series& series : all) {
    for (const PlottedRun& run : series.runs) {
      const double value = without_rounding(measure.of(*run.summary), run.summary->game);
      spread = {std::min(spread.low, value), std::max(spread.high, value),
                std::max(spread.noise, run.summary->safety.allowed)};
    }
  }
  return spread;
}

/// A key's values among the complete runs, in the sweep's order.
std::vector<Json> finished_values(const Comparison& comparison, const std::string& key) {
  std::vector<Json> values;
  std::set<std::string> seen;
  for (const ComparedRun& run : comparison.runs) {
    if (run.state == "complete" && seen.insert(run.values[key].text()).second)
      values.push_back(run.values[key]);
  }
  return values;
}

}  // namespace

std::string value_text(const ComparedRun& run, const std::string& key) {
  const std::string value = run.values[key].text();
  return fmt::format("<bdi>{}</bdi>", value.empty() ? "–" : escape(value));
}

std::string values_text(const ComparedRun& run, const std::vector<std::string>& keys) {
  std::vector<std::string> words;
  words.reserve(keys.size());
  for (const std::string& key : keys)
    words.push_back(
        fmt::format(R"(<span class="key">{}</span> {})", escape(key), value_text(run, key)));
  return fmt::format("{}", fmt::join(words, ", "));
}

std::string charts_against(const SweepReport& report, const std::string& key) {
  const std::vector<Json> values = finished_values(report.comparison, key);
  if (values.size() < 2) return {};
  const bool is_numeric =
      !key.ends_with(".seed") &&
      std::ranges::all_of(values, [](const Json& one) { return !!one.number(); });
  const KeyAxis x = is_numeric ? numeric_axis(values) : nominal_axis(values);
  const std::vector<Series> all = series_of(report, key, x);
  const bool has_colour_each = all.size() <= kColours;

  std::string charts;
  std::string constants;
  for (const Measure& measure : measures_of(report.comparison)) {
    const auto [low, high, noise] = spread_of(all, measure);
    if (!(high - low > noise)) {
      constants += fmt::format("{} is {} in every run. ", measure.name,
                               number(std::abs(high) <= noise ? 0 : high, 4));
      continue;
    }
    const double margin = 0.06 * (high - low);
    const Axis y = Axis::linear(low - margin, high + margin);
    Chart chart(measure.name, 170);
    chart.x_axis(x.ticks, escape(key));
    chart.y_axis(y.ticks());
    (has_colour_each ? draw_each : draw_means)(chart, all, x, y, measure);
    charts += chart.html();
  }
  if (charts.empty()) return note(constants);

  std::vector<LegendEntry> colours{{"c0", "The mean over the other keys"}, {"plain", "A run"}};
  if (has_colour_each) {
    colours.clear();
    for (const Series& series : all)
      colours.push_back({fmt::format("c{}", colours.size()), series.name});
  }
  return fmt::format(
      "{}<div class=\"pair\">{}</div>\n{}{}", colours.size() > 1 ? legend(colours) : "", charts,
      x.explanation.empty() ? "" : note(x.explanation), constants.empty() ? "" : note(constants));
}

}  // namespace efce::html
