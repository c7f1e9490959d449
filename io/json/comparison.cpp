#include "io/json/comparison.hpp"

#include "io/json/summary.hpp"

namespace efce {

Json table_row(const ComparedRun& run) {
  const Summary summary = run.summary.value_or(Summary());
  const auto& [blueprint_payoffs, payoffs] = summary.payoffs;
  const auto& [blueprint_gains, gains] = summary.exploitability;
  const Json results = Json::object({{"blueprint_welfare", summary.welfare.blueprint},
                                     {"refined_welfare", summary.welfare.refined},
                                     {"upper_bound", summary.welfare.upper_bound},
                                     {"blueprint_payoff1", blueprint_payoffs[0]},
                                     {"blueprint_payoff2", blueprint_payoffs[1]},
                                     {"refined_payoff1", payoffs[0]},
                                     {"refined_payoff2", payoffs[1]},
                                     {"blueprint_exploitability1", blueprint_gains[0]},
                                     {"blueprint_exploitability2", blueprint_gains[1]},
                                     {"refined_exploitability1", gains[0]},
                                     {"refined_exploitability2", gains[1]},
                                     {"equilibrium", summary.equilibrium},
                                     {"safe", summary.safe},
                                     {"fully_safe", summary.fully_safe},
                                     {"total_subgames", summary.subgames.total},
                                     {"converged_subgames", summary.subgames.converged}});
  Json row = run.values;
  for (const std::string& column : results.keys())
    row.set(column, run.summary ? results[column] : Json());
  return row.set("state", run.state)
      .set("error", run.error.empty() ? Json() : Json(run.error))
      .set("folder", run.folder.string());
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
