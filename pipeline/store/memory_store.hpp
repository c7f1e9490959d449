// The store of a job that runs on one rank and writes no file.
#pragma once

#include <map>
#include <mutex>

#include "pipeline/store/table_store.hpp"

namespace efce {

class MemoryStore final : public TableStore {
 public:
  // The next four methods read a job that has been aggregated.
  [[nodiscard]] const std::shared_ptr<const PreparedJob>& prepared() const { return prepared_; }
  [[nodiscard]] const StoredResult& result() const { return result_; }
  [[nodiscard]] const Table& trunk_table() const { return trunk_table_; }
  void read_table(std::size_t subgame, std::span<double> entries) const;

  [[nodiscard]] bool is_lasting() const override { return false; }
  [[nodiscard]] std::optional<Outline> find_outline(const Context& /*context*/,
                                                    const Inputs& /*inputs*/) const override {
    return {};
  }
  void claim(const Context& context, std::shared_ptr<const PreparedJob> prepared,
             std::string_view command) override;

  [[nodiscard]] std::unique_ptr<StoredShard> open_shard(std::int64_t shard) const override;
  [[nodiscard]] std::unique_ptr<ShardDraft> begin_shard(std::int64_t shard) override;
  void remove_shard(std::int64_t shard) override { put_shard(shard, nullptr); }
  [[nodiscard]] std::string place_of(std::int64_t shard) const override;

  void save(const WorkFile& file, const Bytes& contents) override;
  [[nodiscard]] std::optional<Bytes> load(const WorkFile& file) const override;
  [[nodiscard]] std::vector<std::string> list(const std::string& folder) const override;
  void remove(const std::string& name) override;

  [[nodiscard]] bool holds_settings(const JobSpec& /*job*/) const override {
    return prepared_ != nullptr;
  }
  void withdraw_result() override { result_ = {}; }
  void keep_result(StoredResult result, const Region& trunk, Table table) override;

 private:
  struct Contents;
  class Shard;
  class Draft;
  struct KeptFile {
    std::string kind;
    Bytes contents;
  };

  void put_shard(std::int64_t shard, std::shared_ptr<const Contents> contents);

  std::shared_ptr<const PreparedJob> prepared_;
  StoredResult result_;
  Table trunk_table_;
  /// Guards the shards and the work files.
  mutable std::mutex mutex_;
  std::map<std::int64_t, std::shared_ptr<const Contents>> shards_;
  std::map<std::string, KeptFile> files_;
};

}  // namespace efce
