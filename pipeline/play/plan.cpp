#include "pipeline/play/plan.hpp"

#include "model/decomposition/borrowed.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {

TableSource tables_with_trunk(const PreparedJob& prepared, Table trunk,
                              std::function<void(std::size_t, std::span<double>)> read) {
  auto subgames = [&prepared, trunk, read = std::move(read)](std::size_t subgame,
                                                             const Region& region) {
    Table table(region.layout.entries());
    read(subgame, std::span(table).first(region.layout.own_entries()));
    borrow_entries(prepared.trunk(), trunk, region, table);
    return table;
  };
  return {std::move(trunk), std::move(subgames)};
}

TableSource blueprint_tables(const Blueprint& blueprint, const Region& trunk) {
  return {blueprint.table(trunk), [&blueprint](std::size_t /*subgame*/, const Region& region) {
            return blueprint.table(region);
          }};
}

TableSource blueprint_tables(const PreparedJob& prepared) {
  return blueprint_tables(*prepared.inputs.blueprint, prepared.trunk());
}

TableSource stored_tables(const PreparedJob& prepared) {
  struct Open {
    explicit Open(const std::filesystem::path& folder) : result(RunFolder(folder).result()) {}
    ResultReader result;
    std::int64_t shard = -1;
    std::optional<ShardReader> reader;
    /// These are read when they are first needed.
    std::vector<bool> converged;
  };
  const auto open = std::make_shared<Open>(prepared.job().output);
  Table trunk(prepared.trunk().layout.entries());
  open->result.file().read_into("/trunk/probability", 0, std::span(trunk));
  TableSource tables = tables_with_trunk(
      prepared, std::move(trunk), [open](std::size_t subgame, std::span<double> own) {
        const std::int64_t shard = open->result.shard_of(static_cast<std::int64_t>(subgame));
        if (shard != open->shard) open->reader.emplace(open->result.checked_shard(shard));
        open->shard = shard;
        open->reader->read_table(static_cast<std::int64_t>(subgame), own);
      });
  tables.converged = [open](std::size_t subgame) -> bool {
    if (open->converged.empty()) {
      for (const SubgameRecord& record : open->result.subgames())
        open->converged.push_back(record.converged);
    }
    return open->converged.at(subgame);
  };
  return tables;
}

Strategies strategies_of(const PreparedJob& prepared, const TableSource& tables) {
  StrategyBuilder builder(prepared.slots);
  for (const auto subgame : indices(prepared.cut.subgame_count())) {
    const Region region = prepared.subgame(subgame);
    builder.add(region, tables.subgame(subgame, region));
  }
  return std::move(builder).finish(prepared.trunk(), tables.trunk);
}

Plan::LoadedRegion::LoadedRegion(std::int64_t index, Region own_region, Table own_table)
    : subgame(index),
      region(std::move(own_region)),
      table(std::move(own_table)),
      by_key_(region.trees.size()) {
  for (const Player player : region.players()) {
    for (const Infoset infoset : region.trees[player].infosets_below(kEmptySequence)) {
      by_key_[player].emplace(region.trees[player][infoset].key, infoset);
    }
  }
}

std::optional<Infoset> Plan::LoadedRegion::find(Player player, Key key) const {
  const auto found = by_key_[player].find(key);
  return found == by_key_[player].end() ? std::nullopt : std::optional(found->second);
}

Plan::Plan(const PreparedJob& prepared, TableSource source, std::int64_t memory)
    : prepared_(prepared),
      source_(std::move(source.subgame)),
      has_converged_(std::move(source.converged)),
      trunk_(kInTrunk, prepared.trunk(), std::move(source.trunk)),
      free_memory_(memory) {}

std::int64_t Plan::memory_of(std::size_t subgame) const {
  return playing_memory(prepared_, subgame);
}

Plan::Held Plan::subgame(std::size_t subgame) {
  if (const auto& place = places_[subgame]) {
    recent_.splice(recent_.begin(), recent_, *place);
  } else {
    make_room_for(subgame);
    hold(load(subgame));
  }
  return recent_.front();
}

std::shared_ptr<Plan::LoadedRegion> Plan::fetch(std::size_t subgame) const {
  Region region = prepared_.subgame(subgame);
  Table table = source_(subgame, region);
  auto loaded = std::make_shared<LoadedRegion>(subgame, std::move(region), std::move(table));
  if (has_converged_) loaded->converged = has_converged_(subgame);
  return loaded;
}

void Plan::hold(Held loaded) {
  const std::size_t subgame = loaded->subgame;
  if (const auto& place = places_[subgame]) release(*place);
  make_room_for(subgame);
  if (loaded->converged == true) converged_.insert(subgame);
  recent_.push_front(std::move(loaded));
  places_[subgame] = recent_.begin();
  free_memory_ -= memory_of(subgame);
}

void Plan::make_room_for(std::size_t subgame) {
  for (; !recent_.empty() && free_memory_ < memory_of(subgame); is_full_ = true)
    release(std::prev(recent_.end()));
}

void Plan::release(LoadedRegions::iterator place) {
  free_memory_ += memory_of((*place)->subgame);
  places_[(*place)->subgame].reset();
  recent_.erase(place);
}

}  // namespace efce
