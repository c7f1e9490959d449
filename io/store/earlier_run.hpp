// The result of an earlier run as a blueprint. Its cut need not be the same.
#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "io/store/loaded_tables.hpp"
#include "io/store/result.hpp"
#include "model/plan/blueprint.hpp"
#include "model/plan/mixture.hpp"

namespace efce {

class EarlierRun final : public Blueprint {
 public:
  /// Throws `InputError` unless the folder holds a finished run of the same game.
  EarlierRun(const std::filesystem::path& folder, const std::string& game_fingerprint);

  [[nodiscard]] Table table(const Region& region) const override;
  /// Names a consistency equation that does not hold, if the run's own validation found one.
  void check(const Cut& cut, MediatorKind mediator) const override;
  /// The mixture that the run kept for a subgame that starts the game. It is empty if the run kept
  /// none, or cut the game in another way.
  [[nodiscard]] Mixture mixture(const Region& subgame) const;

  [[nodiscard]] const ResultReader& result() const { return result_; }

 private:
  /// The shard that owns each infoset of each player in a region, or `kInTrunk`.
  using Shards = ByPlayer<std::vector<std::int64_t>>;

  void fill(const PairLayout& layout, const Region& region, const Shards& shards,
            Table& table) const;
  void fill(const SituationLayout& layout, const Region& region, const Shards& shards,
            Table& table) const;
  /// Loads a shard, or the trunk for `kInTrunk`.
  [[nodiscard]] std::shared_ptr<const LoadedTables> load(std::int64_t shard) const;

  ResultReader result_;
  ByPlayer<std::vector<Ownership>> owners_;
  std::shared_ptr<const LoadedTables> trunk_;
  mutable std::mutex mutex_;
  /// Small shards that were read lately, as each serves many subgames.
  mutable std::deque<std::pair<std::int64_t, std::shared_ptr<const LoadedTables>>> recent_;
};

}  // namespace efce
