// A whole plan, of which each subgame is fetched or solved when it is needed.
#pragma once

#include <functional>
#include <list>
#include <map>
#include <memory>
#include <unordered_map>

#include "io/store/result.hpp"
#include "model/plan/strategy.hpp"
#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// The tables of one plan.
struct TableSource {
  Table trunk;
  /// Gives a subgame's own and borrowed entries.
  std::function<Table(std::size_t subgame, const Region&)> subgame;
};

/// `read` fills in a subgame's own entries, and the rest are borrowed from `trunk`.
TableSource tables_with_trunk(const PreparedJob& prepared, Table trunk,
                              std::function<void(std::size_t subgame, std::span<double> own)> read);

TableSource blueprint_tables(const Blueprint& blueprint, const Region& trunk);
TableSource blueprint_tables(const PreparedJob& prepared);
/// Reads the tables from the shards of the prepared job's finished run.
TableSource stored_tables(const PreparedJob& prepared);
/// Refines each subgame then and there, which gives the table that a run would store. Throws
/// `InputError` for a joint job.
TableSource resolved_tables(const PreparedJob& prepared, const Context& context);

/// What the plan advises at each infoset. It takes a pass over all subgames.
Strategies strategies_of(const PreparedJob& prepared, const TableSource& tables);

class Plan {
 public:
  /// The trunk or a subgame.
  class LoadedRegion {
   public:
    LoadedRegion(std::int64_t index, Region own_region, Table own_table);
    [[nodiscard]] std::optional<Infoset> find(Player player, Key key) const;

    /// The subgame's number, or `kInTrunk`.
    std::int64_t subgame;
    Region region;
    Table table;

   private:
    ByPlayer<std::unordered_map<Key, Infoset>> by_key_;
  };

  /// Keeps the subgames that were used last, in up to `memory` bytes.
  Plan(const PreparedJob& prepared, TableSource source, std::int64_t memory = INT64_MAX);

  [[nodiscard]] const PreparedJob& prepared() const { return prepared_; }
  [[nodiscard]] const LoadedRegion& trunk() const { return trunk_; }
  std::shared_ptr<const LoadedRegion> subgame(std::size_t subgame);
  /// Fetches the table of a subgame whose region the caller has built. Nothing is kept.
  [[nodiscard]] Table table_of(std::size_t subgame, const Region& region) const {
    return source_(subgame, region);
  }
  [[nodiscard]] std::size_t subgames_held() const { return recent_.size(); }
  /// How many different subgames have been asked for.
  [[nodiscard]] std::size_t subgames_entered() const { return places_.size(); }

 private:
  using LoadedRegions = std::list<std::shared_ptr<const LoadedRegion>>;

  [[nodiscard]] std::int64_t memory_of(std::size_t subgame) const;

  const PreparedJob& prepared_;
  decltype(TableSource::subgame) source_;
  LoadedRegion trunk_;
  std::int64_t free_memory_;
  /// The subgames that are held, the latest first.
  LoadedRegions recent_;
  /// For each subgame that was entered, its place in `recent_` while it is held.
  std::map<std::size_t, std::optional<LoadedRegions::iterator>> places_;
};

}  // namespace efce
