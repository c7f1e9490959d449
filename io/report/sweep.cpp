// The page about a sweep: how its runs ended, their results against each key, and a table of all.
#include <algorithm>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/html/blocks.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/html/page.hpp"
#include "io/report/report.hpp"
#include "io/report/setting.hpp"
#include "io/report/sweep_charts.hpp"

namespace efce {
namespace html {
namespace {

bool has_converged(const Summary& summary) {
  return summary.subgames.converged == summary.subgames.total;
}

/// What all runs' jobs have in common.
Json common_job(const Comparison& comparison) {
  const auto first = std::ranges::find_if(
      comparison.runs, [](const ComparedRun& run) { return run.job.size() > 0; });
  Json common = Json::object();
  if (first == comparison.runs.end()) return common;
  for (const std::string& section : first->job.keys()) {
    Json values = Json::object();
    for (const std::string& key : first->job[section].keys()) {
      const Json value = first->job[section][key];
      const bool is_common = std::ranges::all_of(comparison.runs, [&](const ComparedRun& run) {
        return run.job.size() == 0 || run.job[section][key].text() == value.text();
      });
      if (is_common) values.set(key, value);
    }
    common.set(section, values);
  }
  return common;
}

Verdict sweep_verdict(const std::vector<ComparedRun>& runs) {
  const auto tally = [&](const auto& holds) { return std::ranges::count_if(runs, holds); };
  const std::int64_t complete =
      tally([](const ComparedRun& run) { return run.state == "complete"; });
  const std::int64_t short_of_it = tally([](const ComparedRun& run) {
    return run.state == "complete" && !has_converged(run.summary.value());
  });
  const std::int64_t bad = tally([](const ComparedRun& run) {
    return run.state == "failed" || run.state == "unsafe" || run.state == "damaged";
  });
  const std::int64_t unfinished = std::ssize(runs) - complete - bad;
  Verdict verdict{"good", fmt::format("{} of {} complete and safe", count(complete),
                                      count(std::ssize(runs), "run"))};
  if (short_of_it + unfinished > 0) verdict.style = "warn";
  if (bad > 0) {
    verdict = {"bad", fmt::format("{} of {} failed", count(bad), count(std::ssize(runs), "run")),
               fmt::format("{} complete and safe. ", count(complete))};
  }
  if (unfinished > 0) verdict.meaning += fmt::format("{} still to finish. ", count(unfinished));
  if (short_of_it > 0)
    verdict.meaning += fmt::format("In {} the solver stopped short. ", count(short_of_it, "run"));
  if (verdict.meaning.empty()) verdict.meaning = "The solver converged in all of them.";
  return verdict;
}

std::string sweep_answer(const SweepReport& report) {
  std::vector<const ComparedRun*> finished;
  for (const ComparedRun& run : report.comparison.runs) {
    if (run.state == "complete") finished.push_back(&run);
  }
  std::string verdict = banner(sweep_verdict(report.comparison.runs));
  if (finished.empty()) return verdict;
  const auto welfare = [](const ComparedRun* run) { return run->summary.value().welfare.refined; };
  const auto gain = [&](const ComparedRun* run) {
    return welfare(run) - run->summary.value().welfare.blueprint;
  };
  const auto extreme = [&](std::string name, const ComparedRun* run, double value) {
    return Stat{std::move(name), amount(value, run->summary.value().game, 5),
                values_text(*run, report.swept)};
  };
  const ComparedRun* best = std::ranges::max(finished, {}, welfare);
  const ComparedRun* worst = std::ranges::min(finished, {}, welfare);
  const ComparedRun* most_gained = std::ranges::max(finished, {}, gain);
  const auto equilibria = std::ranges::count_if(
      finished, [](const ComparedRun* run) { return run->summary.value().equilibrium; });
  return stats(
             {extreme("Most welfare", best, welfare(best)),
              extreme("Least welfare", worst, welfare(worst)),
              extreme("Largest gain", most_gained, gain(most_gained)),
              {"Equilibria",
               fmt::format("{} <span>of {}</span>", count(equilibria), count(std::ssize(finished))),
               "complete runs"}}) +
         verdict;
}

std::string run_row(const ComparedRun& run, Range<Player> players) {
  std::vector<std::string> values;
  for (const std::string& key : run.values.keys()) values.push_back(value_text(run, key));
  std::string html = fmt::format("<tr><td>{}</td>", fmt::join(values, " · "));
  if (!run.summary) {
    return html +
           fmt::format(R"(<td class="wide"></td><td class="remark" colspan="{}">{}{}</td></tr>)",
                       2 + players.size(), escape(run.state),
                       run.error.empty() ? "" : ": " + escape(run.error, 400));
  }
  const Summary& summary = *run.summary;
  const auto figure = [&](double value) { return amount(value, summary.game, 4); };
  std::string verdict = summary.equilibrium ? "yes" : "no";
  if (run.state != "complete" || !has_converged(summary))
    verdict +=
        fmt::format("<small>{}</small>", run.state == "complete" ? "not converged" : run.state);
  html += fmt::format(R"(<td class="wide">{}</td><td>{}</td>)", figure(summary.welfare.blueprint),
                      figure(summary.welfare.refined));
  for (const Player player : players) {
    const bool plays = player < std::ssize(summary.players);
    html += fmt::format("<td>{}</td>", plays ? figure(summary.players[player].refined.payoff) : "");
  }
  return html + fmt::format("<td>{}</td></tr>", verdict);
}

std::string runs_table(const Comparison& comparison) {
  constexpr std::size_t kMostRuns = 500;
  std::string html = note(escape(fmt::format("{}", fmt::join(comparison.keys, " · ")), 2000));
  html +=
      R"(<table class="runs"><tr><th>Values</th><th class="wide">Blueprint</th><th>Welfare</th>)";
  const Range<Player> players = comparison.players();
  for (const Player player : players)
    html += fmt::format("<th>{}</th>", player_name(comparison, player));
  html += "<th>Equi&shy;librium</th></tr>\n";
  const std::span runs(comparison.runs);
  for (const ComparedRun& run : runs.first(std::min(kMostRuns, runs.size())))
    html += run_row(run, players) + "\n";
  html += "</table>\n";
  if (runs.size() > kMostRuns) {
    html += note(fmt::format("These are the first {}. <code>efce compare</code> lists all.",
                             count(kMostRuns)));
  }
  return html;
}

}  // namespace
}  // namespace html

void write_report(std::ostream& out, const SweepReport& report) {
  std::vector<html::PageSection> sections{{"verdict", "Verdict", html::sweep_answer(report)}};
  for (const std::string& key : report.swept) {
    sections.push_back({fmt::format("key{}", sections.size()), "Against " + html::escape(key),
                        html::charts_against(report, key)});
  }
  sections.push_back({"runs", "Runs", html::runs_table(report.comparison)});
  html::write_page(out,
                   {.kind = fmt::format("Sweep of {}", fmt::join(report.swept, ", ")),
                    .title = report.game.empty() ? "Several games" : report.game,
                    .setting = html::setting_of(html::common_job(report.comparison)),
                    .name = report.name,
                    .version = report.version},
                   sections);
}

}  // namespace efce
