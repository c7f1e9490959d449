#include "pipeline/play/plan.hpp"

#include "model/decomposition/borrowed.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/refine/independent/resolve.hpp"
#include "pipeline/refine/refiner.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

/// Gives a subgame all the threads, and shows its progress if it takes over a second.
class OnlineCallbacks final : public SolveCallbacks {
 public:
  OnlineCallbacks(const Context& context, std::size_t subgame)
      : context_(context), subgame_(static_cast<std::int64_t>(subgame)) {}

  int threads() override { return context_.threads(); }

  void report(SolverProgress solver) override {
    if (since_shown_.seconds() < 1) return;
    since_shown_ = {};
    solver.subgame = subgame_;
    context_.progress({.stage = "solving", .total = 1, .solver = solver});
  }

 private:
  const Context& context_;
  std::int64_t subgame_;
  Stopwatch since_shown_;
};

}  // namespace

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
  };
  const auto open = std::make_shared<Open>(prepared.job().output);
  Table trunk(prepared.trunk().layout.entries());
  open->result.file().read_into("/trunk/probability", 0, std::span(trunk));
  return tables_with_trunk(
      prepared, std::move(trunk), [open](std::size_t subgame, std::span<double> own) {
        const std::int64_t shard = open->result.shard_of(static_cast<std::int64_t>(subgame));
        if (shard != open->shard) open->reader.emplace(open->result.checked_shard(shard));
        open->shard = shard;
        open->reader->read_table(static_cast<std::int64_t>(subgame), own);
      });
}

TableSource resolved_tables(const PreparedJob& prepared, const Context& context) {
  refiner_of(prepared.job()).require_apart(prepared.job(), Wish::kResolveInPlay);
  return {prepared.inputs.blueprint->table(prepared.trunk()),
          [resolver = std::make_shared<Resolver>(prepared), &context](std::size_t subgame,
                                                                      const Region& region) {
            OnlineCallbacks callbacks(context, subgame);
            return resolver->resolve(subgame, region, callbacks).table;
          }};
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
      trunk_(kInTrunk, prepared.trunk(), std::move(source.trunk)),
      free_memory_(memory) {}

std::int64_t Plan::memory_of(std::size_t subgame) const {
  return playing_memory(prepared_, subgame);
}

std::shared_ptr<const Plan::LoadedRegion> Plan::subgame(std::size_t subgame) {
  if (const auto& place = places_[subgame]) {
    recent_.splice(recent_.begin(), recent_, *place);
    return recent_.front();
  }
  for (; !recent_.empty() && free_memory_ < memory_of(subgame); recent_.pop_back()) {
    free_memory_ += memory_of(recent_.back()->subgame);
    places_[recent_.back()->subgame].reset();
  }
  Region region = prepared_.subgame(subgame);
  Table table = source_(subgame, region);
  recent_.push_front(
      std::make_shared<const LoadedRegion>(subgame, std::move(region), std::move(table)));
  places_[subgame] = recent_.begin();
  free_memory_ -= memory_of(subgame);
  return recent_.front();
}

}  // namespace efce
