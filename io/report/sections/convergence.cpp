// The section on how the solvers converged, and where they did not.
#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include <fmt/format.h>

#include "io/html/blocks.hpp"
#include "io/html/chart.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/sections.hpp"

namespace efce::html {
namespace {

/// Fewer points than this make no curve.
constexpr std::size_t kLeastPoints = 3;
constexpr std::size_t kMostUnconverged = 8;
constexpr int kTraceColumns = 250;
constexpr double infinity = std::numeric_limits<double>::infinity();

struct Sample {
  double iteration = 1;
  double value = 0;
};
using Curve = std::vector<Sample>;

double violation_of(const TracePoint& point) { return point.violation; }
double gap_of(const TracePoint& point) { return point.upper_bound - point.welfare; }

/// A curve's iterations never fall: a solver that takes over and counts from the start is drawn
/// after the one before it.
Curve curve_of(const SubgameTrace& trace, double (*measure)(const TracePoint&)) {
  Curve curve;
  double earlier = 0;
  double last = 0;
  for (const TracePoint& point : trace.points) {
    const double iteration = std::max<double>(0, point.iteration);
    if (iteration < last) earlier += last;
    last = iteration;
    const double value = measure(point);
    if (std::isfinite(value)) curve.push_back({std::max(1.0, earlier + iteration), value});
  }
  return curve;
}

/// Keeps the lowest and the highest point of each column, so that spikes survive.
std::vector<Point> thinned(const Curve& curve, const Axis& x, const Axis& y) {
  const auto column = [&](const Sample& sample) {
    return static_cast<int>(x.position(sample.iteration) * kTraceColumns);
  };
  std::vector<Point> points;
  const auto keep = [&](const Sample& sample) {
    points.push_back({x.position(sample.iteration), y.position(sample.value)});
  };
  for (auto first = curve.begin(); first != curve.end();) {
    const auto end = std::find_if(
        first, curve.end(), [&](const Sample& sample) { return column(sample) != column(*first); });
    const auto [lowest, highest] = std::minmax_element(
        first, end, [](const Sample& a, const Sample& b) { return a.value < b.value; });
    keep(*std::min(lowest, highest));
    if (lowest != highest) keep(*std::max(lowest, highest));
    first = end;
  }
  keep(curve.back());
  return points;
}

/// Draws one measure of the traces. The HTML is empty if the measure is never more than rounding.
std::string curve_chart(const std::string& title, std::span<const SubgameTrace* const> traces,
                        double (*measure)(const TracePoint&), const GameSize& game) {
  std::vector<Curve> curves;
  Sample least{infinity, infinity};
  Sample most{0, 0};
  bool zero_row = false;
  for (const SubgameTrace* trace : traces) {
    for (auto& [iteration, value] : curves.emplace_back(curve_of(*trace, measure))) {
      value = without_rounding(value, game);
      least = {std::min(least.iteration, iteration),
               value > 0 ? std::min(least.value, value) : least.value};
      most = {std::max(most.iteration, iteration), std::max(most.value, value)};
      zero_row = zero_row || value <= 0;
    }
  }
  if (most.value == 0) return {};

  const Axis x = Axis::logarithmic(least.iteration, most.iteration);
  const Axis y = Axis::logarithmic(least.value, most.value, zero_row);
  Chart chart(title, 220);
  chart.x_axis(x.ticks(), "Iteration");
  chart.y_axis(y.ticks());
  for (std::size_t i = 0; i < curves.size(); ++i) {
    if (curves[i].empty()) continue;
    const std::vector<Point> points = thinned(curves[i], x, y);
    const std::string style = fmt::format("c{}", i);
    chart.line(points, style);
    chart.dot(points.back(), style);
  }
  return chart.html();
}

std::string trace_name(const Report& report, std::int64_t subgame) {
  if (subgame == kInTrunk || seeks_equilibrium(report.mode)) return "The whole game";
  const auto record =
      std::find_if(report.subgames.begin(), report.subgames.end(),
                   [&](const SubgameRecord& each) { return each.subgame == subgame; });
  if (record == report.subgames.end()) return fmt::format("Subgame {}", subgame);
  return fmt::format("{} <small>({}, {})</small>", subgame_name(*record),
                     escape(record->method, 40), duration(record->seconds));
}

std::string curves_of(const Report& report) {
  std::vector<const SubgameTrace*> traces;
  std::vector<LegendEntry> names;
  for (const SubgameTrace& trace : report.traces) {
    if (trace.points.size() < kLeastPoints || traces.size() == kColours) continue;
    names.push_back({fmt::format("c{}", traces.size()), trace_name(report, trace.subgame)});
    traces.push_back(&trace);
  }
  const GameSize& game = report.summary.game;
  std::string charts = curve_chart("Violation", traces, violation_of, game);
  if (maximises_welfare(report.mode))
    charts += curve_chart("Gap: upper bound − welfare", traces, gap_of, game);
  if (charts.empty()) return {};
  return fmt::format("{}<div class=\"pair\">{}</div>\n{}",
                     note(seeks_equilibrium(report.mode) || traces.front()->subgame == kInTrunk
                              ? "The solver’s own iterates."
                              : "The solver’s own iterates, before any mixing with the blueprint, "
                                "in the subgames that took the longest."),
                     charts, legend(names));
}

std::string unconverged_table(const Report& report) {
  struct Row {
    double gap;
    const SubgameRecord* record;
  };
  std::vector<Row> rows;
  for (const SubgameRecord& record : refining_of(report).searched) {
    const double gap = record.upper_bound - record.refined_welfare;
    if (!record.converged) rows.push_back({std::isnan(gap) ? infinity : gap, &record});
  }
  if (rows.empty()) return "";
  if (!maximises_welfare(report.mode))
    return note(
        fmt::format("Self-play found no safe plan for {}.", count(std::ssize(rows), "subgame")));
  std::stable_sort(rows.begin(), rows.end(),
                   [](const Row& a, const Row& b) { return a.gap > b.gap; });

  std::string html = fmt::format(
      R"(<table><caption>{} did not converge{}</caption><tr><th>Subgame</th><th>Iterations</th>)"
      R"(<th class="wide">Time</th><th class="wide">Violation</th><th>Gap</th></tr>)",
      count(std::ssize(rows), "subgame"),
      rows.size() > kMostUnconverged ? ": the largest gaps" : "");
  for (const auto& [gap, record] : std::span(rows).first(std::min(kMostUnconverged, rows.size()))) {
    html += fmt::format(R"(<tr><td>{}</td><td>{}</td><td class="wide">{}</td>)"
                        R"(<td class="wide">{}</td><td>{}</td></tr>)"
                        "\n",
                        subgame_name(*record), count(record->iterations), duration(record->seconds),
                        amount(record->violation, report.summary.game),
                        amount(gap, report.summary.game));
  }
  return html + "</table>\n";
}

}  // namespace

std::string convergence_section(const Report& report) {
  return curves_of(report) + unconverged_table(report);
}

}  // namespace efce::html
