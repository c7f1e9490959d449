#include "pipeline/job/prepared_job.hpp"

#include <fmt/format.h>

#include "io/text/terms.hpp"
#include "model/decomposition/rules_hash.hpp"
#include "model/game/registry.hpp"

namespace efce {

Region PreparedJob::subgame(std::size_t subgame, Names names) const {
  Region region = cut.subgame(subgame, names);
  if (!outline.rules.empty() && rules_of(job(), region) != outline.rules[subgame])
    refuse_changed_rules(job(), fmt::format("subgame {}", subgame));
  return region;
}

Key rules_of(const JobSpec& job, const Region& region) {
  // A folder keeps an object as an .efg file, which the fingerprint covers.
  const bool may_change =
      job.output.empty() ? is_users_game(job.game) : is_users_game(job.game.name);
  return may_change ? hash_rules(region) : 0;
}

void refuse_changed_rules(const JobSpec& job, std::string_view place) {
  if (job.output.empty())
    throw InputError(fmt::format(
        "the game has changed since the job began: the moves or payoffs of {} differ", place));
  throw InputError(fmt::format(
      "{} was made with other rules of the game '{}': the moves or payoffs of {} have changed. "
      "Choose another {}, or run the job with {} to discard what it holds",
      job.output.string(), job.game.name, place, terms().output, terms().fresh));
}

void check_subgame(std::int64_t subgame, std::size_t count) {
  if (subgame >= 0 && std::cmp_less(subgame, count)) return;
  throw InputError(
      fmt::format("there is no subgame {}: {}", subgame,
                  count == 0 ? "the cut leaves none" : fmt::format("they are 0 to {}", count - 1)));
}

}  // namespace efce
