// The answers about several runs.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "cli/answers/answers.hpp"

namespace efce::cli {
namespace {

TableRow value_cells(const Json& values) {
  TableRow cells;
  for (const std::string& key : values.keys()) {
    const std::string text = values[key].text();
    cells.push_back(text.empty() ? "-" : text);
  }
  return cells;
}

/// The figures under "Blueprint" to "Equilibrium". What is only rounding is shown as 0.
TableRow result_cells(const Summary& summary, Range<Player> players) {
  const auto figure = [&](double value) {
    if (std::isnan(value)) return std::string("-");
    return fmt::format("{:.6g}", without_rounding(value, summary.game));
  };
  TableRow cells{figure(summary.welfare.blueprint), figure(summary.welfare.refined)};
  for (const double payoff : figures_of(summary, kRefinedPlan, kMeanPayoff))
    cells.push_back(figure(payoff));
  cells.resize(2 + players.size(), "-");
  cells.emplace_back(summary.equilibrium ? "yes" : "no");
  return cells;
}

std::string state_text(const ComparedRun& run) {
  if (!run.summary || run.state != "complete") return run.state;
  const Summary::Subgames& subgames = run.summary->subgames;
  if (subgames.converged == subgames.total) return run.state;
  return fmt::format("{} of {} converged", count_text(subgames.converged),
                     count_text(subgames.total));
}

void append(TableRow& row, const TableRow& more) {
  row.insert(row.end(), more.begin(), more.end());
}

}  // namespace

Answer describe(const Comparison& comparison, bool names_folders) {
  const Range<Player> players = comparison.players();
  TableRow figures{"Blueprint", "Welfare"};
  for (const Player player : players) figures.push_back(usual_name(player));
  figures.emplace_back("Equilibrium");
  std::vector<TableRow> rows{comparison.keys};
  append(rows.back(), figures);
  append(rows.back(), {"State", names_folders ? "Folder" : ""});
  for (const ComparedRun& run : comparison.runs) {
    TableRow& row = rows.emplace_back(value_cells(run.values));
    append(row, run.summary ? result_cells(*run.summary, players) : TableRow(figures.size(), "-"));
    append(row, {state_text(run), names_folders ? run.folder.string() : ""});
  }
  return {to_json(comparison), table_text(rows)};
}

Json as_run_of_sweep(Json answer, const std::filesystem::path& folder,
                     const Combination& combination, const Failure& failure) {
  answer.set("folder", folder.string()).set("values", combination.values);
  add_failure(answer, failure);
  return answer;
}

void add_failure(Json& answer, const Failure& failure) {
  if (!failure) return;
  answer.set("error", failure.message)
      .set("error_kind", name_of(failure.kind))
      .set("exit_code", failure.code);
}

Json sweep_json_of(const std::filesystem::path& folder, const std::vector<Json>& runs,
                   bool has_verdicts) {
  Json json = Json::object();
  if (has_verdicts && !runs.empty()) {
    for (const char* key : {"complete", "safe", "fully_safe"}) {
      json.set(key, std::ranges::all_of(
                        runs, [&](const Json& run) { return run[key].boolean().value_or(false); }));
    }
  }
  const auto has_failed = [](const Json& run) { return run["error"].string().has_value(); };
  return json
      .set("sweep", Json::object({{"folder", folder.string()},
                                  {"total", runs.size()},
                                  {"failed", std::ranges::count_if(runs, has_failed)}}))
      .set("runs", Json::array(runs));
}

Answer describe(const SweepStatus& sweep) {
  std::vector<Json> runs;
  std::vector<TableRow> rows{sweep.runs.front().combination.values.keys()};
  append(rows.back(), {"State", "Subgames", "Welfare so far"});
  std::string failures;
  for (const auto& [combination, folder, status] : sweep.runs) {
    const Failure& failure = status.damage ? status.damage : status.failure;
    runs.push_back(as_run_of_sweep(describe(status, folder).json, folder, combination, failure));
    if (failure)
      failures += fact("Failed", fmt::format("{}: {}", combination.name, failure.message));
    TableRow& row = rows.emplace_back(value_cells(combination.values));
    row.emplace_back(state_of(status));
    if (!status.game) continue;
    append(row, {fmt::format("{} of {}", count_text(status.done), count_text(status.total)),
                 fmt::format("{:.6g}", without_rounding(status.welfare_so_far, *status.game))});
  }
  const auto complete = std::ranges::count_if(
      sweep.runs, [](const SweepStatus::Run& run) { return state_of(run.status) == "complete"; });
  const std::string_view state = state_of(sweep);
  return {sweep_json_of(sweep.folder, runs, /*has_verdicts=*/true).set("state", state),
          fact("State", state) +
              fact("Runs", fmt::format("{} of {} complete", complete, runs.size())) + failures +
              "\n" + table_text(rows)};
}

}  // namespace efce::cli
