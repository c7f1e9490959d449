#include "pipeline/prepare/warnings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/text/terms.hpp"
#include "pipeline/prepare/cuts.hpp"
#include "solvers/search/attempts.hpp"

namespace efce {
namespace {

void warn_about_unused_method(const Context& context, const PreparedJob& prepared) {
  const std::string& method = prepared.job().solver.method;
  if (!context.cluster().is_coordinator() || chooses_by_size(method) ||
      std::ranges::count(prepared.outline.subgames, DiagramUse::kGrown,
                         &SubgameOutline::diagram_use) == 0)
    return;
  context.warn(fmt::format(
      "a grown diagram has solvers of its own, so `solver.method: {}` does not apply to it",
      method));
}

}  // namespace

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
                    "If they matter, give {}",
                    detail, size.payoff_scale,
                    terms().setting("safety.scale", fmt::format("{:.3g}", 10 * detail))));
  }
}

void warn_about_job(const Context& context, const PreparedJob& prepared) {
  warn_about_unused_method(context, prepared);
  warn_about_scale(context, prepared);
  warn_about_empty_cut(context, prepared);
}

}  // namespace efce
