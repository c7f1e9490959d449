// The sections about the whole plan: what changed, exploitability, the validation and the job.
#include <algorithm>
#include <cmath>
#include <string_view>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/html/blocks.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/sections.hpp"
#include "io/text/message.hpp"

namespace efce::html {
namespace {

std::string_view when_players_leave(const Report& report) {
  switch (report.solution_concept) {
    case Concept::kEfcce:
      return "at any infoset, but only before hearing its advice";
    case Concept::kNfcce:
      return "only before the game";
    case Concept::kEfce:
      break;
  }
  return report.summary.mediator == MediatorKind::kInformed
             ? "at any infoset, before or after hearing its advice"
             : "after hearing any advice";
}

std::string bar_row(std::string_view name, std::string_view bar, std::string_view value) {
  return fmt::format("<span>{}</span>{}<b>{}</b>\n", name, bar, value);
}

/// Draws the changes as bars. The HTML is empty if nothing changes by more than the tolerance.
std::string change_bars(const Summary& summary) {
  std::vector<std::pair<std::string, double>> changes{
      {"Welfare", summary.welfare.refined - summary.welfare.blueprint}};
  for (const Player player : players_of(summary.players)) {
    const auto& [before, after] = summary.players[player];
    changes.emplace_back(player_name(summary, player), after.payoff - before.payoff);
  }
  std::string rows;
  bool has_change = false;
  for (const auto& [name, change] : changes) {
    if (std::isnan(change)) continue;
    const double shown = std::abs(change) <= summary.safety.allowed ? 0 : change;
    has_change = has_change || shown != 0;
    rows += bar_row(name, signed_meter(shown / summary.game.payoff_scale), signed_number(shown));
  }
  if (!has_change) return {};
  return fmt::format("<div class=\"bars\">{}</div>\n", rows) +
         note(fmt::format("Each half of a track is the payoff scale, {}.",
                          number(summary.game.payoff_scale, 6)));
}

std::string bound_remark(const Report& report) {
  if (!maximises_welfare(report.mode))
    return "The job has no objective, so welfare was not optimised.";
  const Summary& summary = report.summary;
  const double gap = summary.welfare.upper_bound - summary.welfare.refined;
  if (!std::isfinite(gap)) return "No upper bound on welfare was proven.";
  const std::string_view rivals =
      seeks_equilibrium(report.mode) ? "equilibrium" : refining_of(report).rivals;
  return fmt::format("{} {} has more welfare than {}{}.",
                     summary.floors.empty() ? "No" : "With these floors, no", rivals,
                     amount(summary.welfare.upper_bound, summary.game, 5),
                     gap > summary.safety.allowed ? ", which is " + number(gap) + " more" : "");
}

std::string convergence_remark(const Report& report) {
  const Summary::Subgames& subgames = report.summary.subgames;
  if (subgames.total == 0) return "the cut leaves no subgame";
  if (subgames.done < subgames.total) return count(subgames.total - subgames.done) + " missing";
  if (subgames.converged < subgames.total)
    return count(subgames.total - subgames.converged) + " stopped short";
  return maximises_welfare(report.mode) ? "all within the tolerances" : "with no objective";
}

}  // namespace

std::string welfare_section(const Report& report) {
  const Summary& summary = report.summary;
  std::string html = change_bars(summary);
  std::string remarks = html.empty() ? "No player’s payoff changes. " : "";
  remarks += bound_remark(report);
  if (!report.weights.is_plain()) {
    ByPlayer<std::string> weights;
    for (const Player player : players_of(report.weights.of)) {
      weights.push_back(fmt::format("{}’s {}by {}", player_name(summary, player),
                                    player == 0 ? "payoff " : "",
                                    number(report.weights.of[player], 6)));
    }
    remarks += fmt::format(" Welfare weighs {}.", listed(weights));
  }
  if (seeks_equilibrium(report.mode) &&
      summary.welfare.refined < summary.welfare.blueprint - summary.safety.allowed)
    remarks += " A blueprint need not be an equilibrium, so it can have the higher welfare.";
  return html + fmt::format("<p>{}</p>\n", remarks);
}

std::string exploitability_section(const Report& report) {
  const Summary& summary = report.summary;
  if (std::max(total_exploitability(summary, kBlueprintPlan),
               total_exploitability(summary, kRefinedPlan)) <= summary.safety.allowed)
    return {};
  const auto row = [&](std::string_view name, double value, std::string_view style) {
    return bar_row(name, meter(value / summary.game.payoff_scale, style),
                   amount(value, summary.game, 4));
  };
  std::string html = note(fmt::format(
      "All that a player gains by the best way of disobeying the mediator. A player may leave {}. "
      "A track is the payoff scale, {}.",
      when_players_leave(report), number(summary.game.payoff_scale, 6)));
  html += R"(<div class="pair">)";
  for (const Player player : players_of(summary.players)) {
    const auto& [before, after] = summary.players[player];
    html +=
        fmt::format("<div><h3>{}</h3><div class=\"bars\">{}{}</div></div>\n",
                    player_name(summary, player), row("Blueprint", before.exploitability, "plain"),
                    row(plan_name(report), after.exploitability, "c0"));
  }
  return html + "</div>\n";
}

std::string validation_section(const Report& report) {
  const Summary& summary = report.summary;
  const auto& safety = summary.safety;
  return stats(
      {{"Total excess", amount(safety.total_excess, summary.game),
        fmt::format("of {} allowed", number(safety.allowed))},
       {"Largest excess", amount(safety.max_excess, summary.game), "at any one trigger"},
       {"Consistency error", amount(safety.max_flow_error, GameSize()), "in any one equation"},
       {maximises_welfare(report.mode) ? "Converged" : "Safe by self-play",
        fmt::format("{} <span>of {}</span>", count(summary.subgames.converged),
                    count(summary.subgames.total)),
        convergence_remark(report)}});
}

std::string job_section(const Report& report) {
  constexpr std::size_t max_characters = 20000;
  const GameSize& game = report.summary.game;
  ByPlayer<std::string> sequences;
  for (const GameSize::Seat& seat : game.players) sequences.push_back(count(seat.sequences));
  return stats({{"Plan entries", count(game.plan_entries), ""},
                {"Leaves", count(game.leaves), ""},
                {"Sequences", count(total_sequences(game)),
                 fmt::format("{}", fmt::join(sequences, " + "))},
                {"Payoff range", number(game.payoff_range, 6),
                 game.payoff_scale == game.payoff_range
                     ? ""
                     : "tolerances are fractions of " + number(game.payoff_scale, 6)}}) +
         fmt::format("<pre>\n{}</pre>\n", escape_listing(report.job, max_characters));
}

}  // namespace efce::html
