#include "pipeline/run/study.hpp"

#include <fmt/core.h>

namespace efce {

void check_subgame(std::int64_t subgame, std::size_t count) {
  if (subgame >= 0 && std::cmp_less(subgame, count)) return;
  throw InputError(
      fmt::format("there is no subgame {}: {}", subgame,
                  count == 0 ? "the cut leaves none" : fmt::format("they are 0 to {}", count - 1)));
}

bool meets_tolerances(const SubgameRecord& record, const Job& job, const Prepared& prepared) {
  const double unit =
      subgame_unit(prepared.size.payoff_range, prepared.subgames.at(record.subgame).reach,
                   prepared.subgames.size());
  const bool is_close =
      job.solver.objective == Objective::kNone
          ? record.converged
          : record.upper_bound - record.refined_welfare <= job.solver.tolerance * unit;
  return is_close && record.violation <= job.safety.tolerance * unit;
}

bool is_settled(const SubgameRecord& record, const Job& job, const Prepared& prepared) {
  return meets_tolerances(record, job, prepared) || record.settings == settings_hash(job);
}

}  // namespace efce
