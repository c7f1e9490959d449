// A shard: the tables, records, traces and mixtures of one subgame or of a fixed batch of small
// ones.
#pragma once

#include <filesystem>
#include <vector>

#include "io/store/mixtures.hpp"
#include "io/store/seal.hpp"
#include "io/store/tables.hpp"
#include "model/outcome.hpp"

namespace efce {

/// Where a shard lies, and the seal that it must have.
struct ShardName {
  std::filesystem::path file;
  Seal seal;
};

ShardName shard_name(const std::filesystem::path& run_folder, const std::string& fingerprint,
                     std::size_t shard);

/// A joint run's refined trunk, which is stored as a shard of the one subgame `kInTrunk`. Its
/// record and its trace are those of the whole game.
ShardName trunk_name(const std::filesystem::path& run_folder, const std::string& fingerprint);

class ShardWriter {
 public:
  /// Subgames come in ascending order, and the region has its names. Fills in the table's hash.
  void add(SubgameRecord record, const Region& region, Table table,
           std::span<const TracePoint> trace, const Mixture& mixture);
  void write(const ShardName& name) &&;

 private:
  std::vector<SubgameRecord> records_;
  std::vector<TracePoint> trace_;
  std::vector<std::int64_t> trace_subgames_;
  Tables tables_;
  Mixtures mixtures_;
};

/// Searches records that are in ascending order. Returns null if none is that subgame's.
const SubgameRecord* find_record(std::span<const SubgameRecord> records, std::int64_t subgame);

/// Opens a shard whose seal has been checked.
class ShardReader {
 public:
  /// `limits` are the job's, from which the terminations of an old shard are inferred.
  explicit ShardReader(const std::filesystem::path& file, const SolverSettings& limits = {});

  /// The shard need not hold every subgame of its batch.
  [[nodiscard]] const std::vector<SubgameRecord>& records() const { return records_; }
  /// Fills in the subgame's own entries, which must be as many as `entries` has room for.
  void read_table(std::int64_t subgame, std::span<double> entries) const;
  [[nodiscard]] std::vector<TracePoint> trace(std::int64_t subgame) const;
  /// The mixture is empty if none was kept.
  [[nodiscard]] Mixture mixture(std::int64_t subgame) const { return read_mixture(file_, subgame); }

 private:
  Hdf5Reader file_;
  std::vector<SubgameRecord> records_;
  std::vector<std::int64_t> first_entries_;
};

}  // namespace efce
