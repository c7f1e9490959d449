// result.h5: the verdict, the trunk's table, and the index that leads to every other entry.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/json/json.hpp"
#include "io/store/shard.hpp"
#include "model/settings.hpp"

namespace efce {

/// Consecutive infoset numbers of one player that lie in one region.
struct Ownership {
  std::int64_t first_number = 0;
  std::int64_t count = 0;
  /// The subgame that owns the infosets, or `kInTrunk`.
  std::int64_t subgame = 0;
};

/// The subgame that owns an infoset, or `kInTrunk`, from runs in ascending order. Returns nothing
/// if there is no such infoset.
std::optional<std::int64_t> find_owner(std::span<const Ownership> runs, std::int64_t number);

struct StoredResult {
  /// That of the folder.
  int format_version = 1;
  std::string fingerprint;
  /// The fingerprint of the game alone.
  std::string game_fingerprint;
  /// The job as a job file, and as the summary has it.
  std::string job;
  Json resolved_job;
  Summary summary;
  std::vector<SubgameRecord> subgames;
  /// Each subgame's shard.
  std::vector<std::int64_t> shards;
  ByPlayer<std::vector<Ownership>> owners;
  /// The triggers with the most excess, worst first.
  std::vector<TriggerRecord> triggers;
  Tables trunk;
};

void write_result(const std::filesystem::path& run_folder, const StoredResult& result);

/// Reads each table when it is asked for. Every file is checked against its seal before it is read.
class ResultReader {
 public:
  /// Throws `IncompleteError` if the folder has no result. An empty fingerprint accepts any job's.
  explicit ResultReader(const std::filesystem::path& run_folder,
                        const std::string& fingerprint = {});

  [[nodiscard]] const std::string& fingerprint() const { return fingerprint_; }
  [[nodiscard]] std::string game_fingerprint() const {
    return file_.text_attribute("game_fingerprint");
  }
  [[nodiscard]] std::string job() const { return file_.text_attribute("job"); }
  /// The job as the summary has it, which is null in a result of efce 1.0.
  [[nodiscard]] Json resolved_job() const;
  /// The job's objective, weights, tolerance and limits. The method and the seed are not read.
  [[nodiscard]] SolverSettings solver() const;
  [[nodiscard]] Concept solution_concept() const;
  /// A record for each search that made the plan: one for each subgame, or the one of a joint run.
  [[nodiscard]] std::vector<SubgameRecord> searches() const;
  /// The trace of the search that made this subgame's table.
  [[nodiscard]] std::vector<TracePoint> trace(std::int64_t subgame) const;
  [[nodiscard]] Summary summary() const;
  [[nodiscard]] std::vector<SubgameRecord> subgames() const;
  /// The hash of each subgame's table as it was validated.
  [[nodiscard]] std::vector<std::uint64_t> table_hashes() const;
  [[nodiscard]] std::vector<TriggerRecord> triggers() const;
  [[nodiscard]] ByPlayer<std::vector<Ownership>> owners() const;
  [[nodiscard]] const Hdf5Reader& file() const { return file_; }

  [[nodiscard]] std::size_t shard_count() const { return file_.length("/shards/file"); }
  [[nodiscard]] std::int64_t shard_of(std::int64_t subgame) const { return shards_.at(subgame); }
  /// The shard's path, once it is found whole and holds the tables that were validated.
  [[nodiscard]] std::filesystem::path checked_shard(std::size_t shard) const;
  /// A hash of all entries.
  [[nodiscard]] std::string plan_hash() const;

  static std::filesystem::path path_in(const std::filesystem::path& run_folder) {
    return run_folder / "result.h5";
  }

 private:
  [[nodiscard]] bool is_joint() const;
  [[nodiscard]] std::filesystem::path checked_trunk() const;

  std::filesystem::path folder_;
  Hdf5Reader file_;
  std::string fingerprint_;
  std::vector<std::int64_t> shards_;
};

}  // namespace efce
