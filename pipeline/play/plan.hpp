// A whole plan, of which each subgame is fetched when it is needed.
#pragma once

#include <functional>
#include <list>
#include <map>
#include <memory>
#include <set>
#include <unordered_map>

#include "io/store/result.hpp"
#include "model/plan/strategy.hpp"
#include "pipeline/job/prepared_job.hpp"

namespace efce {

/// The tables of one plan.
struct TableSource {
  Table trunk;
  /// Gives a subgame's own and borrowed entries.
  std::function<Table(std::size_t subgame, const Region&)> subgame;
  /// Says whether a subgame's search converged, if the source knows.
  std::function<bool(std::size_t subgame)> converged;
};

/// `read` fills in a subgame's own entries, and the rest are borrowed from `trunk`.
TableSource tables_with_trunk(const PreparedJob& prepared, Table trunk,
                              std::function<void(std::size_t subgame, std::span<double> own)> read);

TableSource blueprint_tables(const Blueprint& blueprint, const Region& trunk);
TableSource blueprint_tables(const PreparedJob& prepared);
/// Reads the tables from the shards of the prepared job's finished run.
TableSource stored_tables(const PreparedJob& prepared);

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
    /// Whether the search for the table converged, where that is known.
    std::optional<bool> converged;

   private:
    ByPlayer<std::unordered_map<Key, Infoset>> by_key_;
  };

  using Held = std::shared_ptr<const LoadedRegion>;

  /// Keeps the subgames that were used last, in up to `memory` bytes.
  Plan(const PreparedJob& prepared, TableSource source, std::int64_t memory = INT64_MAX);
  Plan(Plan&&) = default;
  virtual ~Plan() = default;

  /// Tells the plan that no game is under way. Only then may it exchange a table for a better one,
  /// as safety rests on tables that do not depend on how a game is played.
  virtual void between_games() {}

  [[nodiscard]] const PreparedJob& prepared() const { return prepared_; }
  [[nodiscard]] const LoadedRegion& trunk() const { return trunk_; }
  Held subgame(std::size_t subgame);
  /// Fetches the source's table of a subgame whose region the caller has built. Nothing is kept.
  [[nodiscard]] Table table_of(std::size_t subgame, const Region& region) const {
    return source_(subgame, region);
  }

  [[nodiscard]] std::size_t subgames_held() const { return recent_.size(); }
  /// How many different subgames have been asked for.
  [[nodiscard]] std::size_t subgames_entered() const { return places_.size(); }
  /// How many of them are known to have converged.
  [[nodiscard]] std::size_t subgames_converged() const { return converged_.size(); }

 protected:
  /// Makes a subgame that is not held.
  virtual Held load(std::size_t subgame) { return fetch(subgame); }
  /// The subgame with the table that the source gives.
  [[nodiscard]] std::shared_ptr<LoadedRegion> fetch(std::size_t subgame) const;
  /// Holds the subgame, in the place of any earlier table of it.
  void hold(Held loaded);
  /// Whether a subgame has had to make room for another.
  [[nodiscard]] bool is_full() const { return is_full_; }

 private:
  using LoadedRegions = std::list<Held>;

  void make_room_for(std::size_t subgame);
  void release(LoadedRegions::iterator place);

  [[nodiscard]] std::int64_t memory_of(std::size_t subgame) const;

  const PreparedJob& prepared_;
  decltype(TableSource::subgame) source_;
  decltype(TableSource::converged) has_converged_;
  LoadedRegion trunk_;
  std::int64_t free_memory_;
  bool is_full_ = false;
  /// The subgames that are held, the latest first.
  LoadedRegions recent_;
  /// For each subgame that was entered, its place in `recent_` while it is held.
  std::map<std::size_t, std::optional<LoadedRegions::iterator>> places_;
  std::set<std::size_t> converged_;
};

}  // namespace efce
