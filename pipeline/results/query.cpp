#include "pipeline/results/query.hpp"

#include <fmt/format.h>

#include "model/plan/consistency.hpp"
#include "pipeline/aggregate/aggregate.hpp"
#include "pipeline/play/mediator.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/store/folder_store.hpp"

namespace efce {

std::int64_t find_region(const ByPlayer<std::vector<Ownership>>& owners,
                         const SituationName& situation) {
  if (situation.size() != owners.size()) {
    throw InputError(
        fmt::format("an entry needs a sequence for each player. The game has {}, and {} has {}",
                    owners.size(), situation_text(situation), situation.size()));
  }
  std::int64_t region = kInTrunk;
  for (const Player player : players_of(owners)) {
    const auto owner = find_owner(owners[player], stored_number(situation[player]));
    if (!owner)
      throw InputError(
          fmt::format("player {} has no infoset {}", player + 1, situation[player].infoset));
    region = std::max(region, *owner);
  }
  return region;
}

void refuse_irrelevant(const SituationName& situation) {
  if (!has_pairs(situation.size())) {
    throw InputError(
        fmt::format("the situation {} is not relevant: no play comes to it while at most one "
                    "player disobeys, so the plan has no entry for it",
                    situation_text(situation)));
  }
  throw InputError(
      fmt::format("the pair {} is not relevant: no play passes through both infosets, so "
                  "the plan has no entry for it",
                  situation_text(situation)));
}

PairAnswer query_pair(const std::filesystem::path& folder, const SituationName& situation) {
  const ResultReader result = RunFolder(folder).result();
  const std::int64_t subgame = find_region(result.owners(), situation);
  const auto entry =
      subgame == kInTrunk
          ? read_entry(result.file(), "/trunk", situation)
          : read_entry(Hdf5Reader(result.checked_shard(result.shard_of(subgame))), "", situation);
  if (!entry) refuse_irrelevant(situation);
  return {*entry, subgame};
}

Advice advice_after(Plan& blueprint, Plan& refined, const std::vector<std::string>& moves,
                    std::string_view what) {
  Mediator before(blueprint);
  Mediator after(refined);
  Advice answer;
  const auto chance = [](const std::vector<double>& advice, int action) {
    return advice.empty() ? std::nullopt : std::optional(advice[action]);
  };
  for (const auto step : indices(moves.size())) {
    int action = 0;
    try {
      action = parse_move(after.state(), moves[step]);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, move {}: {}", what, step + 1, error.what()));
    }
    answer.blueprint_reach *= chance(before.advice(), action).value_or(0);
    answer.refined_reach *= chance(after.advice(), action).value_or(0);
    before.play(action, action);
    after.play(action, action);
  }

  const State& state = after.state();
  if (after.is_over()) {
    answer.all_payoffs = seated(payoffs_of(state), after.players());
    answer.payoffs = first_two(answer.all_payoffs);
    return answer;
  }
  answer.player = state.player();
  if (!after.is_chance()) {
    const Infoset infoset = after.locate();
    answer.infoset = after.loaded().region.trees[answer.player][infoset].number;
    answer.infoset_name = state.infoset_name();
  }
  answer.subgame = after.loaded().subgame;
  const std::vector<double> old_advice = before.advice();
  const std::vector<double> new_advice = after.advice();
  for (int action = 0; action < state.action_count(); ++action) {
    answer.moves.push_back({.name = move_name(state, action),
                            .label = state.action_label(action),
                            .meaning = state.action_meaning(action),
                            .blueprint = chance(old_advice, action),
                            .refined = chance(new_advice, action)});
  }
  return answer;
}

Advice query_history(const Context& context, const std::filesystem::path& folder,
                     const std::vector<std::string>& moves) {
  RunFolder(folder).require_run();
  const auto prepared = prepared_job_at(context, folder);
  Plan blueprint(*prepared, blueprint_tables(*prepared));
  Plan refined(*prepared, stored_tables(*prepared));
  return advice_after(blueprint, refined, moves, "--history");
}

SubgameAnswer query_subgame(const std::filesystem::path& folder, std::int64_t subgame) {
  const ResultReader result = RunFolder(folder).result();
  const std::vector<SubgameRecord> records = result.subgames();
  check_subgame(subgame, records.size());
  const std::filesystem::path shard = result.checked_shard(result.shard_of(subgame));
  return {records[subgame], shard, result.trace(subgame), result.solver().objective};
}

std::vector<TriggerRecord> query_worst(const Context& context, const std::filesystem::path& folder,
                                       std::size_t count) {
  std::vector<TriggerRecord> listed = RunFolder(folder).result().triggers();
  if (count > listed.size() && listed.size() == kListedTriggers) {
    const auto prepared = prepared_job_at(context, folder);
    return find_worst_triggers(context, *prepared, FolderStore(prepared->inputs), count);
  }
  listed.resize(std::min(count, listed.size()));
  return listed;
}

}  // namespace efce
