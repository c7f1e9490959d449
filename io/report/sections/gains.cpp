// The section on what each subgame adds to welfare.
#include <algorithm>
#include <cmath>
#include <span>

#include <fmt/format.h>

#include "io/html/blocks.hpp"
#include "io/html/chart.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/sections.hpp"

namespace efce::html {
namespace {

constexpr std::size_t kMostBars = 200;
constexpr std::size_t kMostGroups = 8;

struct Gain {
  double amount = 0;
  const SubgameRecord* record = nullptr;
};

/// The subgames' gains, largest first. What the safety tolerance alone could give counts as 0, lest
/// the chart magnify it.
std::vector<Gain> sorted_gains(const Report& report) {
  std::vector<Gain> gains;
  for (const SubgameRecord& record : report.subgames) {
    const double amount = record.refined_welfare - record.blueprint_welfare;
    if (!std::isfinite(amount)) continue;
    const double noise = report.summary.safety.allowed * record.reach;
    gains.push_back({std::abs(amount) <= noise ? 0 : amount, &record});
  }
  std::stable_sort(gains.begin(), gains.end(),
                   [](const Gain& a, const Gain& b) { return a.amount > b.amount; });
  return gains;
}

double total(std::span<const Gain> gains) {
  double sum = 0;
  for (const Gain& gain : gains) sum += gain.amount;
  return sum;
}

std::string overview(std::span<const Gain> gains) {
  std::int64_t winners = 0;
  std::int64_t losers = 0;
  for (const Gain& gain : gains) {
    winners += gain.amount > 0 ? 1 : 0;
    losers += gain.amount < 0 ? 1 : 0;
  }
  std::string text =
      fmt::format("Welfare rises in {} of {}", count(winners), count(std::ssize(gains), "subgame"));
  text += losers > 0 ? fmt::format(" and falls in {}.", count(losers)) : ".";
  if (winners > 2) {
    double rest = total(gains.first(winners)) / 2;
    std::int64_t leaders = 0;
    while (leaders < winners && rest > 0) rest -= gains[leaders++].amount;
    if (3 * leaders <= winners)
      text += fmt::format(" Half of the rise comes from {}.", count(leaders, "subgame"));
  }
  return text;
}

std::string gain_chart(std::span<const Gain> gains) {
  const std::size_t per_bar = (gains.size() + kMostBars - 1) / kMostBars;
  std::vector<double> heights;
  for (std::size_t first = 0; first < gains.size(); first += per_bar) {
    const auto group = gains.subspan(first, std::min(per_bar, gains.size() - first));
    heights.push_back(total(group) / group.size());
  }

  // Ticks are whole numbers, and far enough apart for long ones.
  const Axis x = Axis::linear(0, gains.size(), std::max(1.0, gains.size() / 4.0));
  const Axis y =
      Axis::linear(1.05 * std::min(0.0, heights.back()), 1.05 * std::max(0.0, heights.front()));
  Chart chart(per_bar == 1 ? "Gain in welfare"
                           : fmt::format("Mean gain, {} to a bar", count(per_bar, "subgame")),
              200);
  chart.x_axis(x.ticks(), "Subgames, sorted by gain");
  chart.y_axis(y.ticks());
  for (std::size_t bar = 0; bar < heights.size(); ++bar) {
    const double height = heights[bar];
    if (height == 0) continue;
    const std::size_t first = bar * per_bar;
    const SubgameRecord& record = *gains[first].record;
    const std::string name =
        per_bar == 1 ? fmt::format("Subgame {} {}", record.subgame, escape(record.label, 60))
                     : fmt::format("Places {} to {}", count(first + 1),
                                   count(std::min(first + per_bar, gains.size())));
    chart.box({{x.position(first + 0.08 * per_bar), y.position(std::min(0.0, height))},
               {x.position(first + 0.92 * per_bar), y.position(std::max(0.0, height))}},
              height > 0 ? "c0" : "c1", fmt::format("{}: {}", name, signed_number(height)));
  }
  return chart.html();
}

/// Subgames of one size that have the same reach, welfare and gain, as far as a solver can tell.
struct Group {
  Gain first;
  std::int64_t size = 1;
  double total = 0;
};

bool are_alike(const Gain& one, const Gain& other, const Report& report, double tolerance,
               double reach_noise) {
  const SubgameRecord& own = *one.record;
  const double noise = std::max(tolerance, 1e-9) * report.summary.game.payoff_scale * own.reach;
  return own.entries == other.record->entries &&
         std::abs(own.reach - other.record->reach) <= reach_noise * own.reach &&
         std::abs(own.blueprint_welfare - other.record->blueprint_welfare) <=
             1e-9 * std::abs(own.blueprint_welfare) + 1e-6 * noise &&
         std::abs(one.amount - other.amount) <= noise;
}

/// Groups like subgames, with the largest change first, be it a gain or a loss. Like subgames are
/// near each other in `gains`.
std::vector<Group> group_gains(std::span<const Gain> gains, const Report& report) {
  constexpr std::size_t kLookBack = 32;
  const double reach_noise = refining_of(report).reach_noise;
  const double tolerance = report.resolved_job["solver"]["tolerance"].number().value_or(0);
  std::vector<Group> groups;
  for (const Gain& gain : gains) {
    const auto recent = std::span(groups).last(std::min(kLookBack, groups.size()));
    const auto like = std::ranges::find_if(recent, [&](const Group& group) {
      return are_alike(group.first, gain, report, tolerance, reach_noise);
    });
    if (like == recent.end()) {
      groups.push_back({gain, 1, gain.amount});
      continue;
    }
    ++like->size;
    like->total += gain.amount;
    if (gain.record->subgame < like->first.record->subgame) like->first.record = gain.record;
  }
  std::ranges::stable_sort(groups, std::greater{},
                           [](const Group& group) { return std::abs(group.total); });
  return groups;
}

std::string gain_table(std::span<const Group> groups, std::size_t subgames) {
  const bool has_groups = groups.size() < subgames;
  const bool lists_all = groups.size() <= kMostGroups;
  std::string html =
      fmt::format(R"(<table><caption>{}</caption><tr><th>Subgame</th><th class="wide">Entries</th>)"
                  R"(<th class="wide">Reach</th><th class="wide">Before</th><th>{}</th>{}</tr>)",
                  lists_all ? "All subgames" : "The largest changes",
                  has_groups ? "Gain of each" : "Gain", has_groups ? "<th>Of all</th>" : "");
  for (const auto& [first, size, total] : groups.first(std::min(kMostGroups, groups.size()))) {
    if (total == 0 && !lists_all) break;
    const SubgameRecord& record = *first.record;
    html += fmt::format(
        R"(<tr><td>{}{}</td><td class="wide">{}</td><td class="wide">{}</td>)"
        R"(<td class="wide">{}</td><td>{}</td>{})"
        "</tr>\n",
        subgame_name(record),
        size > 1 ? fmt::format(" <small>and {} more like it</small>", count(size - 1)) : "",
        count(record.entries), number(record.reach), number(record.blueprint_welfare, 4),
        signed_number(total / size), has_groups ? "<td>" + signed_number(total) + "</td>" : "");
  }
  return html + "</table>\n";
}

}  // namespace

std::string gains_section(const Report& report) {
  const std::vector<Gain> gains = sorted_gains(report);
  double changes = 0;
  for (const Gain& gain : gains) changes += std::abs(gain.amount);
  if (gains.size() < 2 || changes <= report.summary.safety.allowed) return {};
  const std::vector<Group> groups = group_gains(gains, report);
  std::string remark = overview(gains);
  const auto& welfare = report.summary.welfare;
  remark +=
      fmt::format(fmt::runtime(refining_of(report).trunk_remark),
                  amount(welfare.refined - welfare.blueprint - total(gains), report.summary.game));
  // A table that has every kind of subgame says all that a chart could.
  return note(remark) + (groups.size() > kMostGroups ? gain_chart(gains) : "") +
         gain_table(groups, gains.size());
}

}  // namespace efce::html
