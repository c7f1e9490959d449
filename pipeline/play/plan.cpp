#include "pipeline/play/plan.hpp"

#include "pipeline/run/folder.hpp"
#include "pipeline/run/sizing.hpp"
#include "pipeline/stages/resolve.hpp"

namespace efce {
namespace {

/// Gives a subgame all the threads, and shows its progress if it takes over a second.
class OnlineSupervisor final : public Supervisor {
 public:
  OnlineSupervisor(const Context& context, std::size_t subgame)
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

TableSource resolved_tables(const Study& study, const Context& context) {
  return [&study, &context](std::size_t subgame, const Region& region) {
    OnlineSupervisor supervisor(context, subgame);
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

Plan::Plan(const Study& study, TableSource source, std::int64_t memory)
    : study_(study),
      source_(std::move(source)),
      trunk_(kInTrunk, study.trunk(), study.inputs.blueprint->table(study.trunk())),
      free_memory_(memory) {}

std::int64_t Plan::memory_of(std::size_t subgame) const {
  return playing_memory(study_.prepared.subgames[subgame]);
}

std::shared_ptr<const Plan::Part> Plan::subgame(std::size_t subgame) {
  if (const auto& place = places_[subgame]) {
    recent_.splice(recent_.begin(), recent_, *place);
    return recent_.front();
  }
  for (; !recent_.empty() && free_memory_ < memory_of(subgame); recent_.pop_back()) {
    free_memory_ += memory_of(recent_.back()->subgame);
    places_[recent_.back()->subgame].reset();
  }
  Region region = study_.subgame(subgame);
  Table table = source_(subgame, region);
  recent_.push_front(std::make_shared<const Part>(subgame, std::move(region), std::move(table)));
  places_[subgame] = recent_.begin();
  free_memory_ -= memory_of(subgame);
  return recent_.front();
}

}  // namespace efce
