#include "pipeline/aggregate/conclusion.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/text/terms.hpp"
#include "model/plan/consistency.hpp"

namespace efce {
namespace {

double least_scale(const PreparedJob& prepared) {
  return std::min(prepared.size().payoff_scale, prepared.outline.size.payoff_scale);
}

bool has_outliers(const PreparedJob& prepared) {
  return least_scale(prepared) < prepared.outline.payoff_spread / 100;
}

std::string describe_span(const PreparedJob& prepared) {
  return fmt::format(
      "The payoffs span more than can be resolved, with a range of {:.3g} on a scale of {:.3g}: "
      "bring the largest ones nearer to the rest",
      prepared.outline.payoff_spread, least_scale(prepared));
}

/// What to add to the verdict on an unsafe plan, if its cause is known: tables from looser
/// tolerances, of which `unconverged` may be one, or an excess that is lost in rounding.
std::string explain_excess(const PreparedJob& prepared, const Summary::Safety& safety,
                           const SubgameRecord* unconverged) {
  if (unconverged != nullptr && !is_settled(*unconverged, prepared.job(), prepared.outline)) {
    return ". Some tables were made for other tolerances: " +
           remedy("run", prepared.job().output, "refines them again");
  }
  constexpr double kRounding = 1e-14;
  const bool is_rounding = safety.total_excess > safety.allowed &&
                           safety.total_excess < kRounding * prepared.outline.payoff_spread;
  return is_rounding && has_outliers(prepared)
             ? ". That may be rounding. " + describe_span(prepared)
             : "";
}

/// Why a search did not converge, and what would help, as a sentence without its full stop.
std::string explain_shortfall(const PreparedJob& prepared, const SubgameRecord& record) {
  const SolverSettings& solver = prepared.job().solver;
  if (!is_settled(record, prepared.job(), prepared.outline))
    return "It has not run to its end with these settings: run it again to go on";
  const std::string raise_limit = prepared.job().output.empty()
                                      ? "run it again with a higher limit"
                                      : "run it again with a higher limit to go on";
  if (record.termination == Termination::kTimeLimit)
    return "It reached solver.max_seconds: " + raise_limit;

  if (record.termination == Termination::kNoBetterProfile) {
    return fmt::format(
        "Pricing found no better profile, and the bound also counts tables that no mediator can "
        "play{}. `solver.diagram: full` closes the gap, if that diagram fits",
        prepared.trunk().layout.entries() > 1 ? ", and plans that a grown diagram lacks under a cut"
                                              : "");
  }
  if (const double left = violation_tolerance(prepared.job(), prepared.outline);
      left < prepared.job().safety.tolerance / 100) {
    return fmt::format(
        "The blueprint's own gains leave only {:.2g} of the safety tolerance to a result that must "
        "stay an equilibrium: raise safety.tolerance, or solver.max_iterations",
        left);
  }
  const bool is_at_limit = record.termination == Termination::kIterationLimit;
  const bool gave_up_early = is_at_limit && solver.max_iterations < SolverSettings().max_iterations;
  if (has_outliers(prepared) && !gave_up_early) {
    if (solver.method != "regret" || !maximises_welfare(prepared.inputs.mode))
      return describe_span(prepared);
    return "The payoffs span more than regret matching can resolve: try solver.method: auto";
  }
  if (is_at_limit) return "It reached solver.max_iterations: " + raise_limit;
  if (record.subgame == kInTrunk) return "The solver can get no further: loosen the tolerances";
  return "The solvers can get no further: loosen the tolerances, or try another solver.method";
}

Failure describe_unfinished_solve(const PreparedJob& prepared, const Summary& summary,
                                  const SubgameRecord& record) {
  const bool has_objective = maximises_welfare(prepared.inputs.mode);
  std::string proven =
      fmt::format("the players' exploitabilities sum to {:.3g} ({:.3g} is allowed)",
                  total_exploitability(summary, kRefinedPlan), summary.safety.allowed);
  if (const double shortfall = floor_shortfall(summary); shortfall > summary.safety.allowed) {
    proven += fmt::format(", their payoffs lie {:.3g} below the floors, which may be out of reach",
                          shortfall);
  }
  if (has_objective) {
    proven += fmt::format(", the plan's welfare is {:.7g}, and no equilibrium has more than {:.7g}",
                          summary.welfare.refined, summary.welfare.upper_bound);
  }
  if (summary.safe && overshoots(record, prepared.job(), prepared.outline))
    proven += ", so that welfare rests on the safety tolerance and is not an equilibrium's";
  return {
      ErrorKind::kUnfinishedSolve,
      fmt::format("the solve stopped short of an {}equilibrium. What is proven: {}. {}",
                  has_objective ? "optimal " : "", proven, explain_shortfall(prepared, record))};
}

std::string describe_unconverged(const PreparedJob& prepared, const Summary& summary,
                                 const SubgameRecord& first) {
  if (overshoots(first, prepared.job(), prepared.outline)) {
    return fmt::format(
        "{} did not converge, and its welfare rests on the safety tolerance: it is {:.7g}, but no "
        "plan that is exactly safe has more than {:.7g} there. {}",
        first.subgame == kInTrunk ? "the joint run" : fmt::format("subgame {}", first.subgame),
        first.refined_welfare, first.upper_bound, explain_shortfall(prepared, first));
  }
  if (seeks_equilibrium(prepared.inputs.mode)) {
    return fmt::format(
        "the solve found an equilibrium, but could not prove it the best. Its welfare is {:.7g}, "
        "and no equilibrium has more than {:.7g}. {}",
        summary.welfare.refined, summary.welfare.upper_bound, explain_shortfall(prepared, first));
  }
  if (first.subgame == kInTrunk) {
    return fmt::format(
        "the joint run did not converge. The plan is safe, and no safe plan has more welfare than "
        "{:.7g}. {}",
        summary.welfare.upper_bound, explain_shortfall(prepared, first));
  }
  const auto& [total, done, converged, now] = summary.subgames;
  const std::string outcome =
      maximises_welfare(prepared.inputs.mode)
          ? fmt::format(
                "did not converge. The plan is safe, and no refinement within its safety bounds "
                "has more welfare than {:.7g}",
                summary.welfare.upper_bound)
          : "have no safe plan from self-play, and were mixed with the blueprint to be safe";
  return fmt::format("{} of {} subgames {}. The first is subgame {}. {}", total - converged, total,
                     outcome, first.subgame, explain_shortfall(prepared, first));
}

/// The first search whose welfare overshoots its bound, or else the first that has not converged.
const SubgameRecord* first_unconverged(const PreparedJob& prepared,
                                       std::span<const SubgameRecord> shortfalls) {
  if (shortfalls.empty()) return nullptr;
  const auto found = std::ranges::find_if(shortfalls, [&](const SubgameRecord& record) {
    return overshoots(record, prepared.job(), prepared.outline);
  });
  return found == shortfalls.end() ? &shortfalls.front() : &*found;
}

}  // namespace

bool is_solve_complete(const PreparedJob& prepared, const Summary& summary,
                       std::span<const SubgameRecord> shortfalls) {
  const bool has_equilibrium = summary.safe && maximises_welfare(prepared.inputs.mode);
  return std::ranges::all_of(shortfalls, [&](const SubgameRecord& record) {
    const bool is_spent = record.termination == Termination::kNoBetterProfile ||
                          record.termination == Termination::kNumericalTrouble;
    return has_equilibrium && is_spent && is_settled(record, prepared.job(), prepared.outline) &&
           !overshoots(record, prepared.job(), prepared.outline);
  });
}

Conclusion draw_conclusion(const Context& context, const PreparedJob& prepared,
                           const Summary& summary, std::span<const SubgameRecord> shortfalls,
                           const Verdict& verdict) {
  Conclusion conclusion{.summary = summary, .mode = prepared.inputs.mode};
  const SubgameRecord* unconverged = first_unconverged(prepared, shortfalls);
  if (unconverged != nullptr && !summary.complete &&
      summary.safety.max_flow_error <= kConsistencyTolerance) {
    conclusion.failure = describe_unfinished_solve(prepared, summary, *unconverged);
  } else if (!summary.safe) {
    conclusion.failure = {ErrorKind::kUnsafe,
                          "the plan is not safe: " + verdict.fault +
                              explain_excess(prepared, summary.safety, unconverged)};
  } else if (unconverged != nullptr) {
    context.warn(describe_unconverged(prepared, summary, *unconverged));
  }
  if (!conclusion.failure) warn_about_rare_advice(context, summary, verdict.regret);
  return conclusion;
}

void warn_about_rare_advice(const Context& context, const Summary& summary,
                            const ConditionalRegret& worst) {
  if (!hides_bad_advice(summary)) return;
  context.warn(fmt::format(
      "the plan is an equilibrium within the tolerance, but some rare advice is bad: {}, gains "
      "{:.3g} by disobeying once there, where play comes with probability {:.2g}. If that matters, "
      "lower safety.tolerance",
      trigger_text(worst.trigger), worst.regret, worst.reach));
}

}  // namespace efce
