#include "io/json/summary.hpp"

#include <cmath>

#include "model/outcome.hpp"

namespace efce {
namespace {

/// Only the terminations that occurred are listed.
Json to_json(const TerminationCounts& counts) {
  Json json = Json::object();
  for (const Termination termination : kTerminations) {
    if (counts[termination] > 0) json.set(name_of(termination), counts[termination]);
  }
  return json;
}

}  // namespace

Json to_json(const GameSize& size) {
  return Json::object({{"sequences", Json::array(size.sequences)},
                       {"leaves", size.leaves},
                       {"plan_entries", size.plan_entries},
                       {"payoff_range", size.payoff_range},
                       {"payoff_scale", size.payoff_scale},
                       {"has_chance", size.has_chance}});
}

Json to_json(const Summary& summary, const Json& job) {
  const auto& [total, done, converged, refined_now] = summary.subgames;
  const auto& [total_excess, max_excess, allowed, max_flow_error] = summary.safety;
  return Json::object({
      {"complete", summary.complete},
      {"safe", summary.safe},
      {"fully_safe", summary.fully_safe},
      {"equilibrium", summary.equilibrium},
      {"optimal", summary.optimal},
      {"game", to_json(summary.game)},
      {"subgames", Json::object({{"total", total},
                                 {"done", done},
                                 {"converged", converged},
                                 {"refined_now", refined_now},
                                 {"terminations", to_json(summary.terminations)}})},
      {"welfare", Json::object({{"blueprint", summary.welfare.blueprint},
                                {"refined", summary.welfare.refined},
                                {"upper_bound", summary.welfare.upper_bound}})},
      {"payoffs", Json::object({{"blueprint", Json::array(summary.payoffs.blueprint)},
                                {"refined", Json::array(summary.payoffs.refined)}})},
      {"safety", Json::object({{"total_excess", total_excess},
                               {"max_excess", max_excess},
                               {"allowed", allowed},
                               {"max_flow_error", max_flow_error}})},
      {"exploitability", Json::object({{"blueprint", Json::array(summary.exploitability.blueprint)},
                                       {"refined", Json::array(summary.exploitability.refined)}})},
      {"conditional_regret",
       Json::object({{"blueprint", Json::array(summary.conditional_regret.blueprint)},
                     {"refined", Json::array(summary.conditional_regret.refined)}})},
      {"job", job},
  });
}

std::string summary_text(const Summary& summary, const Json& job) {
  return to_json(summary, job).indented();
}

Summary parse_summary(const Json& json) {
  const auto flag = [&](const char* key) { return json[key].boolean().value_or(false); };
  const auto count = [](const Json& value) { return value.integer().value_or(0); };
  const auto real = [](const Json& value) { return value.number().value_or(NAN); };
  const auto pair = [&](const Json& list) {
    return PerPlayer<double>{real(list.item(0)), real(list.item(1))};
  };
  const Json game = json["game"];
  const Json subgames = json["subgames"];
  const Json welfare = json["welfare"];
  const Json safety = json["safety"];
  Summary summary{
      flag("complete"),
      flag("safe"),
      flag("fully_safe"),
      {{count(game["sequences"].item(0)), count(game["sequences"].item(1))},
       count(game["leaves"]),
       count(game["plan_entries"]),
       real(game["payoff_range"]),
       game["payoff_scale"].number().value_or(real(game["payoff_range"])),
       game["has_chance"].boolean().value_or(false)},
      {count(subgames["total"]), count(subgames["done"]), count(subgames["converged"]),
       count(subgames["refined_now"])},
      {real(welfare["blueprint"]), real(welfare["refined"]), real(welfare["upper_bound"])},
      {real(safety["total_excess"]), real(safety["max_excess"]), real(safety["allowed"]),
       real(safety["max_flow_error"])},
      {pair(json["exploitability"]["blueprint"]), pair(json["exploitability"]["refined"])},
      {pair(json["payoffs"]["blueprint"]), pair(json["payoffs"]["refined"])}};
  summary.equilibrium = is_equilibrium(summary);
  summary.conditional_regret = {pair(json["conditional_regret"]["blueprint"]),
                                pair(json["conditional_regret"]["refined"])};
  summary.optimal = flag("optimal");
  for (const Termination termination : kTerminations)
    summary.terminations.add(termination, count(subgames["terminations"][name_of(termination)]));
  return summary;
}

}  // namespace efce
