// The store of a job that has a run folder, which other jobs may be working in too.
#pragma once

#include "pipeline/store/activity.hpp"
#include "pipeline/store/folder.hpp"
#include "pipeline/store/table_store.hpp"

namespace efce {

class FolderStore final : public TableStore {
 public:
  /// The folder is the job's output. A shard of over `hash_up_to` bytes is taken for whole if its
  /// header and its length are right.
  FolderStore(const JobSpec& job, std::string fingerprint,
              std::size_t hash_up_to = std::string::npos)
      : folder_(job.output),
        fingerprint_(std::move(fingerprint)),
        limits_(job.solver),
        hash_up_to_(hash_up_to) {}
  explicit FolderStore(const Inputs& inputs) : FolderStore(inputs.job, inputs.fingerprint) {}

  /// Takes the place of `claim` for a job that was read from the folder itself. Every rank calls
  /// it.
  void enter(const Context& context, const PreparedJob& prepared, std::string_view command);

  [[nodiscard]] bool is_lasting() const override { return true; }
  [[nodiscard]] std::optional<Outline> find_outline(const Context& context,
                                                    const Inputs& inputs) const override;
  void claim(const Context& context, std::shared_ptr<const PreparedJob> prepared,
             std::string_view command) override;

  [[nodiscard]] std::unique_ptr<StoredShard> open_shard(std::int64_t shard) const override;
  [[nodiscard]] std::unique_ptr<ShardDraft> begin_shard(std::int64_t shard) override;
  void remove_shard(std::int64_t shard) override;
  [[nodiscard]] std::string place_of(std::int64_t shard) const override {
    return name_of(shard).file;
  }

  void save(const WorkFile& file, const Bytes& contents) override;
  [[nodiscard]] std::optional<Bytes> load(const WorkFile& file) const override;
  [[nodiscard]] std::vector<std::string> list(const std::string& folder) const override;
  void remove(const std::string& name) override;

  [[nodiscard]] bool holds_settings(const JobSpec& job) const override {
    return folder_.stores(job);
  }
  void tidy() override;
  void show_in_hand(const std::vector<std::int64_t>& shards) override;
  void withdraw_result() override { folder_.withdraw_result(); }
  void keep_result(StoredResult result, const Region& trunk, Table table) override;

 private:
  [[nodiscard]] ShardName name_of(std::int64_t shard) const;
  /// Logs the call, writes the outline if the folder lacks it, and shows that a job is at work.
  void begin_work(const Context& context, const PreparedJob& prepared, std::string_view command);

  RunFolder folder_;
  std::string fingerprint_;
  SolverSettings limits_;
  std::size_t hash_up_to_;
  std::optional<ActivityNote> note_;
};

}  // namespace efce
