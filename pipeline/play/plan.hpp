// A whole plan, of which each subgame is fetched or solved when it is needed.
#pragma once

#include <functional>
#include <list>
#include <map>
#include <memory>
#include <unordered_map>

#include "io/store/result.hpp"
#include "pipeline/parallel/context.hpp"
#include "pipeline/run/study.hpp"

namespace efce {

/// Gives a subgame's own and borrowed entries.
using TableSource = std::function<Table(std::size_t subgame, const Region&)>;

TableSource blueprint_tables(const Study& study);
/// From the shards of the study's finished run.
TableSource stored_tables(const Study& study);
/// Refines each subgame then and there, which gives the table that a run would store.
TableSource resolved_tables(const Study& study, const Context& context);

class Plan {
 public:
  /// The trunk or a subgame.
  class Part {
   public:
    Part(std::int64_t index, Region own_region, Table own_table);
    [[nodiscard]] std::optional<Infoset> find(Player player, Key key) const;

    /// Or `kInTrunk`.
    std::int64_t subgame;
    Region region;
    Table table;

   private:
    PerPlayer<std::unordered_map<Key, Infoset>> by_key_;
  };

  /// Keeps the subgames that were used last, in up to `memory` bytes.
  Plan(const Study& study, TableSource source, std::int64_t memory = INT64_MAX);

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const Part& trunk() const { return trunk_; }
  std::shared_ptr<const Part> subgame(std::size_t subgame);
  [[nodiscard]] std::size_t subgames_held() const { return recent_.size(); }
  /// How many different ones have been asked for.
  [[nodiscard]] std::size_t subgames_entered() const { return places_.size(); }

 private:
  using Parts = std::list<std::shared_ptr<const Part>>;

  [[nodiscard]] std::int64_t memory_of(std::size_t subgame) const;

  const Study& study_;
  TableSource source_;
  Part trunk_;
  std::int64_t free_memory_;
  /// The latest first.
  Parts recent_;
  /// By subgame entered: its place in `recent_`, while it is held.
  std::map<std::size_t, std::optional<Parts::iterator>> places_;
};

}  // namespace efce
