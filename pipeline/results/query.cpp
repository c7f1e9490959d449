#include "pipeline/results/query.hpp"

#include <fmt/format.h>

#include "model/flow.hpp"
#include "pipeline/play/mediator.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/run/folder.hpp"
#include "pipeline/stages/aggregate.hpp"

namespace efce {

PairAnswer query_pair(const std::filesystem::path& folder, const PerPlayer<SequenceName>& pair) {
  const ResultReader result = RunFolder(folder).result();
  PerPlayer<std::int64_t> owners{};
  for (const Player player : {0, 1}) {
    const auto owner = find_owner(result.owners(player), stored_number(pair[player]));
    if (!owner)
      throw InputError(
          fmt::format("player {} has no infoset {}", player + 1, pair[player].infoset));
    owners[player] = *owner;
  }
  const std::int64_t subgame = std::max(owners[0], owners[1]);
  const auto entry =
      subgame == kInTrunk
          ? read_entry(result.file(), "/trunk", pair)
          : read_entry(Hdf5Reader(result.checked_shard(result.shard_of(subgame))), "", pair);
  if (entry) return {*entry, subgame};
  throw InputError(
      fmt::format("the pair {} is not relevant: no play passes through both infosets, so "
                  "the plan has no entry for it",
                  pair_text(pair)));
}

HistoryAnswer query_history(const Context& context, const std::filesystem::path& folder,
                            const std::vector<std::string>& moves) {
  RunFolder(folder).require_run();
  const auto study = study_of(context, folder);
  Plan blueprint(*study, blueprint_tables(*study));
  Plan refined(*study, stored_tables(*study));
  Mediator before(blueprint);
  Mediator after(refined);
  HistoryAnswer answer;
  const auto chance = [](const std::vector<double>& advice, int action) {
    return advice.empty() ? std::nullopt : std::optional(advice[action]);
  };
  for (const auto step : indices(moves.size())) {
    int action = 0;
    try {
      action = parse_move(after.state(), moves[step]);
    } catch (const InputError& error) {
      throw InputError(fmt::format("--history, move {}: {}", step + 1, error.what()));
    }
    answer.blueprint_reach *= chance(before.advice(), action).value_or(0);
    answer.refined_reach *= chance(after.advice(), action).value_or(0);
    before.play(action, action);
    after.play(action, action);
  }

  const State& state = after.state();
  if (after.is_over()) {
    answer.payoffs = state.payoffs();
    return answer;
  }
  const Infoset infoset = after.locate();
  answer.player = state.player();
  answer.infoset = after.part().region.trees[answer.player][infoset].number;
  answer.infoset_name = state.infoset_name();
  answer.subgame = after.part().subgame;
  const std::vector<double> old_advice = before.advice();
  const std::vector<double> new_advice = after.advice();
  for (int action = 0; action < state.action_count(); ++action) {
    answer.moves.push_back({move_name(state, action), state.action_label(action),
                            state.action_meaning(action), chance(old_advice, action),
                            chance(new_advice, action)});
  }
  return answer;
}

SubgameAnswer query_subgame(const std::filesystem::path& folder, std::int64_t subgame) {
  const ResultReader result = RunFolder(folder).result();
  const std::vector<SubgameRecord> records = result.subgames();
  check_subgame(subgame, records.size());
  const std::filesystem::path shard = result.checked_shard(result.shard_of(subgame));
  return {records[subgame], shard, ShardReader(shard).trace(subgame), result.objective()};
}

std::vector<TriggerRecord> query_worst(const Context& context, const std::filesystem::path& folder,
                                       std::size_t count) {
  std::vector<TriggerRecord> listed = RunFolder(folder).result().triggers();
  if (count > listed.size() && listed.size() == kListedTriggers) {
    return find_worst_triggers(context, *study_of(context, folder), count);
  }
  listed.resize(std::min(count, listed.size()));
  return listed;
}

}  // namespace efce
