#include "pipeline/prepare/warnings.hpp"

#include <fmt/format.h>

#include "io/text/message.hpp"

namespace efce {
namespace {

/// The deepest cut above `depth` that leaves a subgame. A trunk only grows with its depth.
std::optional<int> deepest_useful_cut(const Game& game, int depth) {
  int useful = -1;
  while (useful + 1 < depth) {
    const int middle = (useful + depth) / 2;
    (Trunk(game, middle).root_count() > 0 ? useful : depth) = middle;
  }
  return useful < 0 ? std::nullopt : std::optional(useful);
}

std::string describe_empty_cut(const PreparedJob& prepared) {
  const auto depth = deepest_useful_cut(prepared.cut.game(), prepared.inputs.depth());
  if (!depth) return "the game has no moves, so there are no subgames and nothing to refine";
  return fmt::format(
      "the cut at depth {} leaves no subgames, so the plan is the blueprint unchanged. Cut with "
      "`subgames: {{depth: {}}}`{}",
      prepared.inputs.depth(), *depth, *depth > 0 ? ", or higher up for more welfare" : "");
}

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

}  // namespace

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

void warn_about_scale(const Context& context, const PreparedJob& prepared) {
  if (!context.cluster().is_coordinator()) return;
  const GameSize size = prepared.size();
  if (!prepared.job().safety.scale && size.payoff_scale != prepared.outline.payoff_spread) {
    context.warn(
        fmt::format("a few payoffs lie far from the rest, so tolerances are fractions of the "
                    "payoff scale {:.6g} "
                    "and not of the range {:.6g}. safety.scale sets another",
                    size.payoff_scale, prepared.outline.payoff_spread));
  }
  if (const double detail = prepared.outline.hidden_detail;
      detail > 0 && !prepared.job().safety.scale) {
    context.warn(
        fmt::format("several payoffs lie within {:.3g} of each other, which is lost on the payoff "
                    "scale {:.6g}. "
                    "If they matter, give --set safety.scale={:.3g}",
                    detail, size.payoff_scale, 10 * detail));
  }
}

void warn_about_job(const Context& context, const PreparedJob& prepared) {
  warn_about_scale(context, prepared);
  if (context.cluster().is_coordinator() && prepared.outline.subgames.empty() &&
      !prepared.job().joint)
    context.warn(describe_empty_cut(prepared));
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

std::string explain_shortfall(const PreparedJob& prepared, const SubgameRecord& record) {
  const SolverSettings& solver = prepared.job().solver;
  if (!is_settled(record, prepared.job(), prepared.outline))
    return "It has not run to its end with these settings: run it again to go on";
  const std::string raise_limit = prepared.job().output.empty()
                                      ? "run it again with a higher limit"
                                      : "run it again with a higher limit to go on";
  if (record.solver_seconds >= solver.max_seconds.value_or(kInfinity))
    return "It reached solver.max_seconds: " + raise_limit;

  if (const double left = violation_tolerance(prepared.job(), prepared.outline);
      left < prepared.job().safety.tolerance / 100) {
    return fmt::format(
        "The blueprint's own gains leave only {:.2g} of the safety tolerance to a result that must "
        "stay an equilibrium: raise safety.tolerance, or solver.max_iterations",
        left);
  }
  const bool is_at_limit = record.iterations >= solver.max_iterations;
  const bool gave_up_early = is_at_limit && solver.max_iterations < SolverSettings().max_iterations;
  if (has_outliers(prepared) && !gave_up_early) {
    if (solver.method != "regret" || !maximises_welfare(prepared.inputs.mode))
      return describe_span(prepared);
    return "The payoffs span more than regret matching can resolve: try solver.method: auto";
  }
  if (is_at_limit) return "It reached solver.max_iterations: " + raise_limit;
  if (prepared.job().joint) return "The solver can get no further: loosen the tolerances";
  return "The solvers can get no further: loosen the tolerances, or try another solver.method";
}

}  // namespace efce
