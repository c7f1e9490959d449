// The section that gives the answer: whether the plan is an equilibrium, and what it pays.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/html/blocks.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/sections.hpp"

namespace efce::html {
namespace {

Verdict unsafe_verdict(const Report& report) {
  if (report.summary.safety.total_excess <= report.summary.safety.allowed)
    return {"bad", "Unsafe",
            "The plan is not valid: a consistency equation is off or an entry is negative."};
  if (floor_shortfall(report.summary) > report.summary.safety.total_excess / 2)
    return {"bad", "Below a floor", "A player’s payoff is less than their floor."};
  if (seeks_equilibrium(report.mode))
    return {"bad", "Not an equilibrium", "Disobeying gains more than the tolerance allows."};
  return {"bad", "Unsafe",
          "The refined plan gives a player a new reason to disobey, beyond what the tolerance "
          "allows."};
}

/// Says how the run fell short. The text is empty if every subgame converged.
std::string shortfall_of(const Report& report) {
  const Summary::Subgames& subgames = report.summary.subgames;
  if (subgames.converged == subgames.total) return {};
  const double tolerance =
      report.resolved_job["solver"]["tolerance"].number().value_or(SolverSettings().tolerance);
  const std::string where = refining_of(report).searched.size() <= 1
                                ? "The solver stopped short"
                                : fmt::format("The solver stopped short in {} of {}",
                                              count(subgames.total - subgames.converged),
                                              count(subgames.total, "subgame"));
  if (maximises_welfare(report.mode) && rests_on_tolerance(report.summary, tolerance))
    return where + ", at a welfare above the proven bound, which rests on the safety tolerance. ";
  if (report.summary.terminations[Termination::kNoBetterProfile] ==
      subgames.total - subgames.converged)
    return "Pricing found no better profile, but the bound does not rule out more welfare. ";
  return where + (maximises_welfare(report.mode) ? ", so more welfare may be safe. " : ". ");
}

Verdict safe_verdict(const Report& report) {
  const Summary& summary = report.summary;
  Verdict verdict{"good", "An equilibrium", "Within the tolerance, no player gains by disobeying."};
  if (!summary.equilibrium) {
    verdict = {"c0", "Safe, but not an equilibrium",
               "No player has a new reason to disobey, but some of the blueprint’s remain."};
  }
  if (!summary.committed.empty())
    verdict.meaning += " A committed player is bound to obey, and does not count.";
  if (!summary.floors.empty()) verdict.meaning += " Every floor is met.";
  if (seeks_equilibrium(report.mode)) {
    if (summary.optimal)
      verdict.meaning += summary.floors.empty()
                             ? " No equilibrium has more welfare."
                             : " No equilibrium that meets them has more welfare.";
  } else if (summary.fully_safe) {
    verdict.meaning += " The plan is fully safe: its welfare is no less than the blueprint’s.";
  } else {
    verdict.style = "warn";
    verdict.meaning += " Welfare is less than the blueprint’s.";
  }
  if (const std::string shortfall = shortfall_of(report); !shortfall.empty()) {
    verdict = {"warn",
               summary.equilibrium ? "An equilibrium, but not converged"
                                   : "Not converged, and not an equilibrium",
               shortfall + verdict.meaning};
  }
  if (hides_bad_advice(summary)) {
    verdict.meaning +=
        fmt::format(" Some rare advice is bad: a player who does get it gains {} by disobeying.",
                    number(worst_regret(summary), 3));
  }
  return verdict;
}

Verdict verdict_of(const Report& report) {
  if (report.summary.complete)
    return report.summary.safe ? safe_verdict(report) : unsafe_verdict(report);
  if (!seeks_equilibrium(report.mode))
    return {"warn", "Incomplete", "Some subgames are missing. Run the job again to go on."};
  return {"warn", "Incomplete",
          fmt::format("The solve stopped short, at a plan that is {}. <code>efce aggregate</code> "
                      "says what is proven, and what would help.",
                      report.summary.equilibrium
                          ? "within the tolerance, but not proven the best equilibrium"
                          : "not an equilibrium")};
}

}  // namespace

std::string verdict_section(const Report& report) {
  const Summary& summary = report.summary;
  const auto figure = [&](std::string name, double blueprint, double refined, int digits) {
    return Stat{std::move(name), amount(refined, summary.game, digits),
                std::isnan(blueprint) ? "<code>efce aggregate</code> works it out"
                                      : "blueprint " + amount(blueprint, summary.game, digits)};
  };
  // A gain within the tolerance is the solver's, and says nothing about the game.
  const auto gain = [&](WhichPlan plan) {
    const double total = total_exploitability(summary, plan);
    return total <= summary.safety.allowed ? 0 : total;
  };
  std::vector figures{figure("Welfare", summary.welfare.blueprint, summary.welfare.refined, 5)};
  for (const Player player : players_of(summary.players)) {
    const auto& [before, after] = summary.players[player];
    Stat& payoff = figures.emplace_back(
        figure(player_name(summary, player) + " gets", before.payoff, after.payoff, 5));
    if (!summary.floors.empty() && summary.floors[player] > -kInfinity)
      payoff.remark += "<br>floor " + amount(summary.floors[player], summary.game, 5);
  }
  figures.push_back(figure("Disobeying gains", gain(kBlueprintPlan), gain(kRefinedPlan), 3));
  return stats(figures) + banner(verdict_of(report));
}

}  // namespace efce::html
