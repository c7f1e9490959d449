#include "io/store/earlier_run.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/store/shard.hpp"
#include "model/decomposition/cut.hpp"
#include "model/plan/consistency.hpp"

namespace efce {

EarlierRun::EarlierRun(const std::filesystem::path& folder, const std::string& game_fingerprint) try
    : result_(folder),
      owners_(result_.owners()),
      trunk_(std::make_shared<LoadedTables>(result_.file(), "/trunk")) {
  if (result_.game_fingerprint() != game_fingerprint) {
    throw InputError(fmt::format("the blueprint {} is a run of another game", folder.string()));
  }
} catch (const IncompleteError& error) {
  throw InputError(fmt::format("the blueprint {} is not the folder of a finished run: {}",
                               folder.string(), error.what()));
}

std::shared_ptr<const LoadedTables> EarlierRun::load(std::int64_t shard) const try {
  constexpr std::size_t kRecentShards = 8;
  constexpr std::size_t kSmallEntries = std::size_t{1} << 19U;
  if (shard == kInTrunk) return trunk_;
  std::unique_lock lock(mutex_);
  for (const auto& [number, tables] : recent_) {
    if (number == shard) return tables;
  }
  lock.unlock();
  auto tables = std::make_shared<const LoadedTables>(Hdf5Reader(result_.checked_shard(shard)), "");
  lock.lock();
  if (tables->entries() <= kSmallEntries) recent_.emplace_back(shard, tables);
  if (recent_.size() > kRecentShards) recent_.pop_front();
  return tables;
} catch (const IncompleteError& error) {
  throw InputError(fmt::format("the blueprint is not a whole result: {}", error.what()));
}

void EarlierRun::check(const Cut& cut, MediatorKind mediator) const {
  if (result_.summary().safety.max_flow_error <= kConsistencyTolerance) return;
  const auto check_region = [&](const Region& region) {
    const Inconsistency fault = worst_inconsistency(region, table(region), mediator);
    if (fault.error <= kConsistencyTolerance) return;
    throw InputError("the earlier run is not a plan: " + fault.description);
  };
  check_region(cut.trunk().region());
  for (const auto subgame : indices(cut.subgame_count())) check_region(cut.subgame(subgame));
}

Mixture EarlierRun::mixture(const Region& subgame) const {
  if (trunk_->entries() > 1) return {};
  Player player = 0;
  while (subgame.trees.at(player).infosets().size() == 1) ++player;
  const std::int64_t owner =
      find_owner(owners_.at(player), stored_number(subgame.trees[player], Infoset(1))).value_or(0);
  const ShardReader shard(result_.checked_shard(result_.shard_of(owner)));
  const SubgameRecord* record = find_record(shard.records(), owner);
  if (record == nullptr || record->entries != subgame.layout.own_entries()) return {};
  return shard.mixture(owner);
}

Table EarlierRun::table(const Region& region) const {
  Shards shards(region.trees.size());
  for (const Player player : region.players()) {
    for (const Infoset infoset : region.trees[player].infosets()) {
      const auto owner =
          find_owner(owners_.at(player), stored_number(region.trees[player], infoset))
              .value_or(kInTrunk);
      shards[player].push_back(owner == kInTrunk ? kInTrunk : result_.shard_of(owner));
    }
  }
  Table table(region.layout.entries());
  region.layout.visit([&](const auto& layout) { fill(layout, region, shards, table); });
  return table;
}

// The infosets of an entry that do not lie in the trunk all lie in one subgame.

void EarlierRun::fill(const SituationLayout& layout, const Region& region, const Shards& shards,
                      Table& table) const {
  std::map<std::int64_t, std::vector<Entry>> entries_by_shard;
  layout.for_each_entry(region.trees, [&](Situation situation, Entry entry) {
    std::int64_t shard = kInTrunk;
    for (const Player player : region.players())
      shard = std::max(shard, shards[player][region.trees[player].infoset_of(situation[player])]);
    entries_by_shard[shard].push_back(entry);
  });
  for (const auto& [shard, entries] : entries_by_shard) {
    const auto tables = load(shard);
    for (const Entry entry : entries) table[entry] = tables->entry(region, layout.situation(entry));
  }
}

void EarlierRun::fill(const PairLayout& layout, const Region& region, const Shards& shards,
                      Table& table) const {
  std::map<std::int64_t, std::vector<std::pair<Infoset, Link>>> blocks_by_shard;
  for (const Infoset first : region.trees[0].infosets()) {
    for (const Link& link : layout.links(0, first)) {
      blocks_by_shard[std::max(shards[0][first], shards[1][link.other])].emplace_back(first, link);
    }
  }
  for (const auto& [shard, blocks] : blocks_by_shard) {
    const auto tables = load(shard);
    for (const auto& [infoset, link] : blocks) {
      const InfosetRecord& first = region.trees[0][infoset];
      const InfosetRecord& second = region.trees[1][link.other];
      tables->copy_block(
          {stored_number(region.trees[0], infoset), stored_number(region.trees[1], link.other)},
          std::span(table).subspan(link.start, first.actions * second.actions));
    }
  }
}

}  // namespace efce
