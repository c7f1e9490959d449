// A whole plan, of which each subgame is fetched or solved when it is first needed, and then kept.
#pragma once

#include <functional>
#include <map>
#include <unordered_map>

#include "io/store/result.hpp"
#include "pipeline/run/study.hpp"

namespace efce {

/// Gives a subgame's own and borrowed entries.
using TableSource = std::function<Table(std::size_t subgame, const Region&)>;

TableSource blueprint_tables(const Study& study);
/// From the shards of the study's finished run.
TableSource stored_tables(const Study& study);
/// Refines each subgame then and there, which gives the table that a run would store.
TableSource resolved_tables(const Study& study, int threads);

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

  Plan(const Study& study, TableSource source);

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const Part& trunk() const { return trunk_; }
  const Part& subgame(std::size_t subgame);
  [[nodiscard]] std::size_t subgames_held() const { return subgames_.size(); }

 private:
  const Study& study_;
  TableSource source_;
  Part trunk_;
  std::map<std::size_t, Part> subgames_;
};

}  // namespace efce
