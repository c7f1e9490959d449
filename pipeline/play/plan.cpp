#include "pipeline/play/plan.hpp"

#include "pipeline/run/folder.hpp"
#include "pipeline/stages/resolve.hpp"

namespace efce {

TableSource blueprint_tables(const Study& study) {
  return [&study](std::size_t /*subgame*/, const Region& region) {
    return study.inputs.blueprint->table(region);
  };
}

TableSource stored_tables(const Study& study) {
  struct Open {
    explicit Open(const std::filesystem::path& folder) : result(RunFolder(folder).result()) {}
    ResultReader result;
    std::int64_t shard = -1;
    std::optional<ShardReader> reader;
  };
  const auto open = std::make_shared<Open>(study.job().output);
  return [&study, open](std::size_t subgame, const Region& region) {
    const std::int64_t shard = open->result.shard_of(static_cast<std::int64_t>(subgame));
    if (shard != open->shard) open->reader.emplace(open->result.checked_shard(shard));
    open->shard = shard;
    Table table = study.inputs.blueprint->table(region);
    open->reader->read_table(static_cast<std::int64_t>(subgame),
                             std::span(table).first(region.layout.own_entries()));
    return table;
  };
}

TableSource resolved_tables(const Study& study, int threads) {
  struct AllThreads final : Supervisor {
    int count = 1;
    int threads() override { return count; }
  };
  return [&study, threads](std::size_t subgame, const Region& region) {
    AllThreads supervisor;
    supervisor.count = threads;
    return resolve(study, subgame, region, supervisor).table;
  };
}

Plan::Part::Part(std::int64_t index, Region own_region, Table own_table)
    : subgame(index), region(std::move(own_region)), table(std::move(own_table)) {
  for (const Player player : {0, 1}) {
    for (const Infoset infoset : region.trees[player].infosets_below(kEmptySequence)) {
      by_key_[player].emplace(region.trees[player][infoset].key, infoset);
    }
  }
}

std::optional<Infoset> Plan::Part::find(Player player, Key key) const {
  const auto found = by_key_[player].find(key);
  return found == by_key_[player].end() ? std::nullopt : std::optional(found->second);
}

Plan::Plan(const Study& study, TableSource source)
    : study_(study),
      source_(std::move(source)),
      trunk_(kInTrunk, study.trunk(), study.inputs.blueprint->table(study.trunk())) {}

const Plan::Part& Plan::subgame(std::size_t subgame) {
  if (const auto found = subgames_.find(subgame); found != subgames_.end()) return found->second;
  Region region = study_.cut.subgame(subgame);
  Table table = source_(subgame, region);
  return subgames_.try_emplace(subgame, subgame, std::move(region), std::move(table)).first->second;
}

}  // namespace efce
