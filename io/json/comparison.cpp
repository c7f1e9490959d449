#include "io/json/comparison.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/job/job.hpp"
#include "io/json/summary.hpp"

namespace efce {

Range<Player> Comparison::players() const {
  std::size_t most = 0;
  for (const ComparedRun& run : runs) {
    if (run.summary) most = std::max(most, run.summary->players.size());
  }
  return indices<Player>(most == 0 ? 2 : most);
}

Json table_row(const ComparedRun& run, Range<Player> players) {
  const Summary summary = run.summary.value_or(Summary());
  Json results = Json::object({{"blueprint_welfare", summary.welfare.blueprint},
                               {"refined_welfare", summary.welfare.refined},
                               {"upper_bound", summary.welfare.upper_bound}});
  const auto add_figures = [&](std::string_view name, WhichPlan plan, WhichFigure figure) {
    const ByPlayer<double> figures = figures_of(summary, plan, figure);
    for (const Player player : players) {
      results.set(fmt::format("{}{}", name, player + 1),
                  player < std::ssize(figures) ? Json(figures[player]) : Json());
    }
  };
  add_figures("blueprint_payoff", kBlueprintPlan, kMeanPayoff);
  add_figures("refined_payoff", kRefinedPlan, kMeanPayoff);
  add_figures("blueprint_exploitability", kBlueprintPlan, kExploitability);
  add_figures("refined_exploitability", kRefinedPlan, kExploitability);
  results.set("equilibrium", summary.equilibrium)
      .set("safe", summary.safe)
      .set("fully_safe", summary.fully_safe)
      .set("total_subgames", summary.subgames.total)
      .set("converged_subgames", summary.subgames.converged);
  Json row = run.values;
  for (const std::string& column : results.keys())
    row.set(column, run.summary ? results[column] : Json());
  return row.set("state", run.state)
      .set("error", run.error.empty() ? Json() : Json(run.error))
      .set("folder", run.folder.string())
      .set("mediator", run.summary ? Json(name_of(summary.mediator)) : Json());
}

Json to_json(const Comparison& comparison) {
  Json finished = Json::array();
  Json unfinished = Json::array();
  for (const ComparedRun& run : comparison.runs) {
    Json json = run.summary ? to_json(*run.summary, run.job) : Json::object();
    json.set("folder", run.folder.string()).set("state", run.state).set("values", run.values);
    if (!run.error.empty()) json.set("error", run.error);
    (run.summary ? finished : unfinished).push(json);
  }
  return Json::object(
      {{"keys", Json::array(comparison.keys)}, {"runs", finished}, {"unfinished", unfinished}});
}

}  // namespace efce
