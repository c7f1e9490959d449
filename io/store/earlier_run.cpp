#include "io/store/earlier_run.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/store/shard.hpp"
#include "model/decomposition/cut.hpp"
#include "model/plan/consistency.hpp"

namespace efce {

class EarlierRun::LoadedTables {
 public:
  LoadedTables(const Hdf5Reader& file, const std::string& group)
      : tables_(Tables::read(file, group)) {
    blocks_.reserve(tables_.block_start.size());
    for (const auto row : indices(tables_.blocks_end.size())) {
      while (blocks_.size() < tables_.blocks_end[row]) {
        const std::uint32_t row2 = tables_.block_infoset2[blocks_.size()];
        blocks_.push_back({{tables_.infosets[0].number[row], tables_.infosets[1].number[row2]},
                           Entry(tables_.block_start[blocks_.size()])});
      }
    }
    std::ranges::sort(blocks_, {}, &StoredBlock::numbers);
  }

  [[nodiscard]] std::size_t entries() const { return tables_.probability.size(); }

  void copy_block(const PerPlayer<std::int64_t>& numbers, std::span<double> entries) const {
    const auto block = std::ranges::lower_bound(blocks_, numbers, {}, &StoredBlock::numbers);
    if (block == blocks_.end() || block->numbers != numbers ||
        block->start + entries.size() > tables_.probability.size()) {
      throw InputError(
          fmt::format("the earlier run has no entries for the infosets {} and {}: "
                      "the game's rules have changed",
                      numbers[0], numbers[1]));
    }
    std::copy_n(&tables_.probability[block->start], entries.size(), entries.begin());
  }

 private:
  struct StoredBlock {
    PerPlayer<std::int64_t> numbers;
    Entry start;
  };

  Tables tables_;
  std::vector<StoredBlock> blocks_;
};

EarlierRun::EarlierRun(const std::filesystem::path& folder, const std::string& game_fingerprint) try
    : result_(folder),
      owners_{result_.owners(0), result_.owners(1)},
      trunk_(std::make_shared<LoadedTables>(result_.file(), "/trunk")) {
  if (result_.game_fingerprint() != game_fingerprint) {
    throw InputError(fmt::format("the blueprint {} is a run of another game", folder.string()));
  }
} catch (const IncompleteError& error) {
  throw InputError(fmt::format("the blueprint {} is not the folder of a finished run: {}",
                               folder.string(), error.what()));
}

std::shared_ptr<const EarlierRun::LoadedTables> EarlierRun::load(std::int64_t shard) const try {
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

void EarlierRun::check(const Cut& cut) const {
  if (result_.summary().safety.max_flow_error <= kConsistencyTolerance) return;
  const auto check_region = [&](const Region& region) {
    const Inconsistency fault = worst_inconsistency(region, table(region));
    if (fault.error <= kConsistencyTolerance) return;
    throw InputError("the earlier run is not a plan: " + fault.description);
  };
  check_region(cut.trunk().region());
  for (const auto subgame : indices(cut.subgame_count())) check_region(cut.subgame(subgame));
}

Mixture EarlierRun::mixture(const Region& subgame) const {
  if (trunk_->entries() > 1) return {};
  const Player player = subgame.trees[0].infosets().size() > 1 ? 0 : 1;
  const std::int64_t owner =
      find_owner(owners_[player], stored_number(subgame.trees[player], Infoset(1))).value_or(0);
  const ShardReader shard(result_.checked_shard(result_.shard_of(owner)));
  const SubgameRecord* record = find_record(shard.records(), owner);
  if (record == nullptr || record->entries != subgame.layout.own_entries()) return {};
  return shard.mixture(owner);
}

Table EarlierRun::table(const Region& region) const {
  PerPlayer<std::vector<std::int64_t>> shards;
  for (const Player player : {0, 1}) {
    for (const Infoset infoset : region.trees[player].infosets()) {
      const auto owner = find_owner(owners_[player], stored_number(region.trees[player], infoset))
                             .value_or(kInTrunk);
      shards[player].push_back(owner == kInTrunk ? kInTrunk : result_.shard_of(owner));
    }
  }
  // Two connected infosets lie in one subgame, or one of them lies in the trunk.
  std::map<std::int64_t, std::vector<std::pair<Infoset, Link>>> blocks_by_shard;
  for (const Infoset first : region.trees[0].infosets()) {
    for (const Link& link : region.layout.links(0, first)) {
      blocks_by_shard[std::max(shards[0][first], shards[1][link.other])].emplace_back(first, link);
    }
  }
  Table table(region.layout.entries());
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
  return table;
}

}  // namespace efce
