// The sections about the whole plan: the verdict, welfare, payoffs, exploitability and the job.
#include <algorithm>
#include <cmath>
#include <string_view>

#include <fmt/format.h>

#include "io/report/blocks.hpp"
#include "io/report/escape.hpp"
#include "io/report/numbers.hpp"
#include "io/report/sections.hpp"

namespace efce::html {
namespace {

struct Verdict {
  std::string_view style;
  std::string_view name;
  std::string_view meaning;
};

Verdict verdict_of(const Report& report) {
  const Summary& summary = report.summary;
  if (!summary.complete && seeks_equilibrium(report.mode)) {
    return {"warn", "Incomplete",
            "The solve stopped short. <code>efce aggregate</code> says what is proven, and what "
            "would help."};
  }
  if (!summary.complete) {
    return {"warn", "Incomplete", "Some subgames are missing. Run the job again to go on."};
  }
  if (!summary.safe) {
    if (summary.safety.total_excess <= summary.safety.allowed) {
      return {"bad", "Unsafe",
              "The plan is not valid: a flow equation is off or an entry is negative."};
    }
    return {"bad", "Unsafe",
            seeks_equilibrium(report.mode)
                ? "The plan is not an equilibrium: disobeying gains more than the "
                  "tolerance allows."
                : "The refined plan gives a player a new reason to disobey, beyond "
                  "what the tolerance allows."};
  }
  if (seeks_equilibrium(report.mode)) {
    return {"good", summary.fully_safe ? "Fully safe" : "Safe",
            "The plan is an equilibrium of the whole game: within the tolerance, no player gains "
            "by disobeying."};
  }
  if (summary.fully_safe) {
    return {"good", "Fully safe",
            "Within the tolerance, no player has a new reason to disobey, and welfare is no less "
            "than the blueprint’s."};
  }
  return {"warn", "Safe",
          "Within the tolerance, no player has a new reason to disobey, but welfare is less than "
          "the blueprint’s."};
}

/// What a safe refinement's verdict leaves unsaid.
std::string_view equilibrium_remark(const Report& report) {
  if (seeks_equilibrium(report.mode) || !report.summary.safe) return "";
  return report.summary.equilibrium
             ? " The plan is also an equilibrium."
             : " The plan is no equilibrium: some of the blueprint’s reasons to disobey remain.";
}

std::string_view when_players_leave(Concept solution_concept) {
  switch (solution_concept) {
    case Concept::kEfcce:
      return "at any infoset, but only before hearing its advice";
    case Concept::kNfcce:
      return "only before the game";
    case Concept::kEfce:
      break;
  }
  return "after hearing any advice";
}

std::string weights_note(const WelfareWeights& weights) {
  if (weights == WelfareWeights()) return "";
  return note(fmt::format("Welfare weighs player 1’s payoff by {} and player 2’s by {}.",
                          number(weights.of[0], 6), number(weights.of[1], 6)));
}

std::string_view plan_name(const Report& report) {
  return seeks_equilibrium(report.mode) ? "Solution" : "Refined";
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

std::string verdict_section(const Report& report) {
  const Verdict verdict = verdict_of(report);
  const auto& safety = report.summary.safety;
  const auto& subgames = report.summary.subgames;
  return fmt::format("<div class=\"verdict {}\"><strong>{}</strong><p>{}{}</p></div>\n{}",
                     verdict.style, verdict.name, verdict.meaning, equilibrium_remark(report),
                     stats({{"Total excess", number(safety.total_excess),
                             fmt::format("of {} allowed", number(safety.allowed))},
                            {"Largest excess", number(safety.max_excess), "at any one trigger"},
                            {"Flow error", number(safety.max_flow_error), "in any one equation"},
                            {maximises_welfare(report.mode) ? "Converged" : "Safe by self-play",
                             fmt::format("{} <span>of {}</span>", count(subgames.converged),
                                         count(subgames.total)),
                             convergence_remark(report)}}));
}

std::string welfare_section(const Report& report) {
  const auto& welfare = report.summary.welfare;
  const double gain = welfare.refined - welfare.blueprint;
  const double room = welfare.upper_bound - welfare.blueprint;
  const double gap = welfare.upper_bound - welfare.refined;
  std::vector<Stat> figures{{"Blueprint", number(welfare.blueprint, 6), "before"},
                            {std::string(plan_name(report)), number(welfare.refined, 6), "after"},
                            {"Gain", signed_number(gain, 4), "over the blueprint"}};
  if (!maximises_welfare(report.mode))
    return stats(figures) + weights_note(report.weights) +
           note("The job has no objective, so welfare was not optimised.");
  figures.push_back({"Upper bound", number(welfare.upper_bound, 6),
                     std::isfinite(gap) ? "gap " + number(gap) : "none was proven"});
  std::string html = stats(figures) + weights_note(report.weights);
  // A share of a room that is only rounding would be noise.
  if (std::isfinite(room) && room > 1e-9 * report.summary.game.payoff_scale && gain >= 0) {
    html += meter(gain / room, "c0");
    html += note(fmt::format("The plan takes {} of the gain that the upper bound leaves room for.",
                             percent(std::min(1.0, gain / room))));
  }
  if (gap < 0) html += note("The permitted violation can lift welfare above the bound.");
  if (seeks_equilibrium(report.mode) && gain < 0) {
    html += note("A blueprint need not be an equilibrium, so it can have the higher welfare.");
  }
  return html;
}

std::string payoffs_section(const Report& report) {
  const auto& [before, after] = report.summary.payoffs;
  if (std::isnan(before[0]))
    return note("This result has none: <code>efce aggregate</code> works them out.");
  std::vector<Stat> figures;
  for (const Player player : {0, 1}) {
    figures.push_back({fmt::format("Player {}", player + 1), number(after[player], 6),
                       number(before[player], 6) + " under the blueprint"});
  }
  return stats(figures);
}

std::string exploitability_section(const Report& report) {
  const auto& [before, after] = report.summary.exploitability;
  const double largest = std::max({before[0], before[1], after[0], after[1]});
  const auto row = [&](std::string_view name, double value, std::string_view style) {
    return fmt::format("<span>{}</span>{}<b>{}</b>\n", name,
                       meter(largest > 0 ? value / largest : 0, style), number(value, 4));
  };
  std::string html = note(fmt::format(
      "All that a player gains by the best way of disobeying the mediator. A player may leave {}.",
      when_players_leave(report.solution_concept)));
  html += R"(<div class="pair">)";
  for (const Player player : {0, 1}) {
    html += fmt::format("<div><h3>Player {}</h3><div class=\"bars\">{}{}</div></div>\n", player + 1,
                        row("Blueprint", before[player], "plain"),
                        row(plan_name(report), after[player], "c0"));
  }
  return html + "</div>\n";
}

std::string job_section(const Report& report) {
  constexpr std::size_t max_characters = 20000;
  const GameSize& game = report.summary.game;
  return stats({{"Plan entries", count(game.plan_entries), ""},
                {"Leaves", count(game.leaves), ""},
                {"Sequences", count(game.sequences[0] + game.sequences[1]),
                 fmt::format("{} + {}", count(game.sequences[0]), count(game.sequences[1]))},
                {"Payoff range", number(game.payoff_range, 6),
                 game.payoff_scale == game.payoff_range
                     ? ""
                     : "tolerances are fractions of " + number(game.payoff_scale, 6)}}) +
         fmt::format("<pre>\n{}</pre>\n", escape_listing(report.job, max_characters));
}

}  // namespace efce::html
