#include "io/json/summary.hpp"

#include <cmath>
#include <functional>

#include "io/job/job.hpp"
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

Json both_plans(const Summary& summary, WhichFigure figure) {
  return Json::object({{"blueprint", Json::array(figures_of(summary, kBlueprintPlan, figure))},
                       {"refined", Json::array(figures_of(summary, kRefinedPlan, figure))}});
}

}  // namespace

Json to_json(const GameSize& size) {
  return Json::object(
      {{"players", Json::array(size.players, std::mem_fn(&GameSize::Seat::name))},
       {"sequences", Json::array(size.players, std::mem_fn(&GameSize::Seat::sequences))},
       {"leaves", size.leaves},
       {"plan_entries", size.plan_entries},
       {"payoff_range", size.payoff_range},
       {"payoff_scale", size.payoff_scale},
       {"has_chance", size.has_chance}});
}

Json with_rules(Json object, const Summary& summary) {
  const auto floor = [](double least) { return std::isinf(least) ? Json() : Json(least); };
  return object.set("mediator", name_of(summary.mediator))
      .set("committed", Json::array(summary.committed, [](Player player) { return player + 1; }))
      .set("floors", summary.floors.empty() ? Json() : Json::array(summary.floors, floor))
      .set("floors_met", floor_shortfall(summary) <= summary.safety.allowed);
}

Json to_json(const Summary& summary, const Json& job) {
  const auto& [total, done, converged, refined_now] = summary.subgames;
  const auto& [total_excess, max_excess, allowed, max_flow_error] = summary.safety;
  const Json verdict = Json::object({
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
      {"payoffs", both_plans(summary, kMeanPayoff)},
      {"safety", Json::object({{"total_excess", total_excess},
                               {"max_excess", max_excess},
                               {"allowed", allowed},
                               {"max_flow_error", max_flow_error}})},
      {"exploitability", both_plans(summary, kExploitability)},
      {"conditional_regret", both_plans(summary, kConditionalRegret)},
  });
  return with_rules(verdict, summary).set("job", job);
}

std::string summary_text(const Summary& summary, const Json& job) {
  return to_json(summary, job).indented();
}

Summary parse_summary(const Json& json) {
  const auto flag = [&](const char* key) { return json[key].boolean().value_or(false); };
  const auto count = [](const Json& value) { return value.integer().value_or(0); };
  const auto real = [](const Json& value) { return value.number().value_or(NAN); };
  const Json game = json["game"];
  const Json subgames = json["subgames"];
  const Json welfare = json["welfare"];
  const Json safety = json["safety"];
  Summary summary{
      flag("complete"),
      flag("safe"),
      flag("fully_safe"),
      {{},
       count(game["leaves"]),
       count(game["plan_entries"]),
       real(game["payoff_range"]),
       game["payoff_scale"].number().value_or(real(game["payoff_range"])),
       game["has_chance"].boolean().value_or(false)},
      {count(subgames["total"]), count(subgames["done"]), count(subgames["converged"]),
       count(subgames["refined_now"])},
      {real(welfare["blueprint"]), real(welfare["refined"]), real(welfare["upper_bound"])},
      {real(safety["total_excess"]), real(safety["max_excess"]), real(safety["allowed"]),
       real(safety["max_flow_error"])}};
  for (const Player player : indices<Player>(game["sequences"].size())) {
    summary.game.players.push_back(
        {game["players"].item(player).string().value_or(usual_name(player)),
         count(game["sequences"].item(player))});
    const auto figures = [&](const char* plan) {
      return PlayerFigures{real(json["payoffs"][plan].item(player)),
                           real(json["exploitability"][plan].item(player)),
                           real(json["conditional_regret"][plan].item(player))};
    };
    summary.players.push_back({figures("blueprint"), figures("refined")});
  }
  if (json["mediator"].text() == name_of(MediatorKind::kInformed))
    summary.mediator = MediatorKind::kInformed;
  for (const auto i : indices(json["committed"].size()))
    summary.committed.push_back(static_cast<Player>(count(json["committed"].item(i))) - 1);
  for (const auto i : indices(std::min(json["floors"].size(), summary.players.size())))
    summary.floors.push_back(json["floors"].item(i).number().value_or(-kInfinity));
  fill_pairs(summary);
  summary.equilibrium = is_equilibrium(summary);
  summary.optimal = flag("optimal");
  for (const Termination termination : kTerminations)
    summary.terminations.add(termination, count(subgames["terminations"][name_of(termination)]));
  return summary;
}

}  // namespace efce
