// Where a job's outline, tables, checkpoints and result live. Every phase reads and writes them
// through this interface.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/store/result.hpp"
#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// A shard as it was when it was opened.
class StoredShard {
 public:
  virtual ~StoredShard() = default;

  [[nodiscard]] virtual Condition condition() const = 0;
  /// The records are in ascending order of their subgames. A shard that is not whole has none.
  [[nodiscard]] virtual std::span<const SubgameRecord> records() const = 0;
  /// Fills in the own entries of a subgame that the shard holds.
  virtual void read_table(std::int64_t subgame, std::span<double> entries) const = 0;
  [[nodiscard]] virtual std::vector<TracePoint> trace(std::int64_t subgame) const = 0;
  /// The mixture that was kept with a subgame's table, or an empty one.
  [[nodiscard]] virtual Mixture mixture(std::int64_t subgame) const = 0;

  /// The subgame's record, or null if the shard does not hold it.
  [[nodiscard]] const SubgameRecord* find(std::int64_t subgame) const {
    return find_record(records(), subgame);
  }
};

/// The next contents of a shard, which nobody sees until they are written.
class ShardDraft {
 public:
  virtual ~ShardDraft() = default;

  /// Whether the regions that the draft is given must have their names.
  [[nodiscard]] virtual Names names() const = 0;
  /// Subgames come in ascending order. Only the table's own entries are kept.
  virtual void add(SubgameRecord record, const Region& region, Table table,
                   std::span<const TracePoint> trace, const Mixture& mixture) = 0;
  virtual void write() = 0;
  /// Withdraws the result and writes the shard, unless another job has written it since the draft
  /// was begun. Returns whether it wrote.
  virtual bool write_unless_changed() = 0;
};

/// Names a checkpoint, or anything else that only saves work and can be made again.
struct WorkFile {
  /// A relative path, such as "joint/outline".
  std::string name;
  /// All that the contents depend on besides the job. A file of another kind is not loaded.
  std::string kind;
};

/// Every rank has a store of its own. Shards count from 0, and `kInTrunk` stands for the shard of a
/// refined trunk. Any thread may use the shards and the work files.
class TableStore {
 public:
  virtual ~TableStore() = default;

  /// Whether the contents outlive this call. If not, the store starts empty, and neither
  /// checkpoints nor the work that follows a failure are of any use.
  [[nodiscard]] virtual bool is_lasting() const = 0;

  // Every rank makes these two calls. Nothing is written before the second.

  /// The outline from an earlier call on this job, if there is one to go on from. Throws
  /// `InputError` if the store is another job's.
  [[nodiscard]] virtual std::optional<Outline> find_outline(const Context& context,
                                                            const Inputs& inputs) const = 0;
  /// Makes the store this job's, and keeps its outline. `command` is what the caller is doing.
  virtual void claim(const Context& context, std::shared_ptr<const PreparedJob> prepared,
                     std::string_view command) = 0;

  [[nodiscard]] virtual std::unique_ptr<StoredShard> open_shard(std::int64_t shard) const = 0;
  [[nodiscard]] virtual std::unique_ptr<ShardDraft> begin_shard(std::int64_t shard) = 0;
  virtual void remove_shard(std::int64_t shard) = 0;
  /// What messages call a shard.
  [[nodiscard]] virtual std::string place_of(std::int64_t shard) const = 0;

  virtual void save(const WorkFile& file, const Bytes& contents) = 0;
  /// Returns nothing unless the work file is whole and of this kind.
  [[nodiscard]] virtual std::optional<Bytes> load(const WorkFile& file) const = 0;
  /// The names, without their folder, of all that lies directly in a folder of work files.
  [[nodiscard]] virtual std::vector<std::string> list(const std::string& folder) const = 0;
  /// Removes a work file, or a folder of them, if it is there.
  virtual void remove(const std::string& name) = 0;

  // Only the coordinator makes the calls below.

  /// Whether the store holds the job with these very tolerances and limits.
  [[nodiscard]] virtual bool holds_settings(const JobSpec& job) const = 0;
  /// Clears what killed jobs have left behind.
  virtual void tidy() {}
  /// Tells whoever watches the store which shards are being worked on.
  virtual void show_in_hand(const std::vector<std::int64_t>& /*shards*/) {}
  /// Removes the verdict, which must be done before anything changes that it speaks of.
  virtual void withdraw_result() = 0;
  /// `result` lacks the trunk's table, which comes beside it.
  virtual void keep_result(StoredResult result, const Region& trunk, Table table) = 0;
};

}  // namespace efce
