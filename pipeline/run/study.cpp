#include "pipeline/run/study.hpp"

#include <fmt/format.h>

#include "io/hash.hpp"
#include "model/games/registry.hpp"
#include "model/rules_hash.hpp"

namespace efce {

GameSize game_size(const Job& job, const Prepared& prepared) {
  GameSize size = prepared.size;
  size.payoff_scale = job.safety.scale.value_or(size.payoff_scale);
  return size;
}

Region Study::subgame(std::size_t subgame, Names names) const {
  Region region = cut.subgame(subgame, names);
  if (!prepared.rules.empty() && rules_of(job(), region) != prepared.rules[subgame])
    refuse_changed_rules(job(), fmt::format("subgame {}", subgame));
  return region;
}

Key rules_of(const Job& job, const Region& region) {
  return is_users_game(job.game.name) ? hash_rules(region) : 0;
}

void refuse_changed_rules(const Job& job, std::string_view place) {
  throw InputError(fmt::format(
      "{} was made with other rules of the game '{}': the moves or payoffs of {} have changed. "
      "Choose another --output, or run the job with --fresh to discard what it holds",
      job.output.string(), job.game.name, place));
}

void check_subgame(std::int64_t subgame, std::size_t count) {
  if (subgame >= 0 && std::cmp_less(subgame, count)) return;
  throw InputError(
      fmt::format("there is no subgame {}: {}", subgame,
                  count == 0 ? "the cut leaves none" : fmt::format("they are 0 to {}", count - 1)));
}

double unit_of(std::int64_t subgame, const Job& job, const Prepared& prepared) {
  return subgame_unit(game_size(job, prepared).payoff_scale, prepared.subgames.at(subgame).reach,
                      prepared.subgames.size());
}

std::uint64_t settings_hash(const Job& job, const Prepared& prepared) {
  const SolverSettings& solver = job.solver;
  std::string text = fmt::format("{} {:a} {:a} {} {:a} {}", name_of(solver.method),
                                 job.safety.tolerance, solver.tolerance, solver.max_iterations,
                                 solver.max_seconds.value_or(-1), solver.seed);
  const GameSize size = game_size(job, prepared);
  if (size.payoff_scale != size.payoff_range) text += fmt::format(" {:a}", size.payoff_scale);
  return Hasher().add(text).value() | 1U;
}

bool meets_tolerances(const SubgameRecord& record, const Job& job, const Prepared& prepared) {
  const double unit = unit_of(record.subgame, job, prepared);
  if (record.violation > job.safety.tolerance * unit) return false;
  if (job.solver.objective == Objective::kNone) return record.converged;
  const double gap = record.upper_bound - record.refined_welfare;
  return gap <= job.solver.tolerance * unit &&
         -gap <= allowed_overshoot(job.safety.tolerance, job.solver.tolerance) * unit;
}

bool is_settled(const SubgameRecord& record, const Job& job, const Prepared& prepared) {
  return meets_tolerances(record, job, prepared) || record.settings == settings_hash(job, prepared);
}

}  // namespace efce
