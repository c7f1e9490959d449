#include "pipeline/store/memory_store.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace efce {

struct MemoryStore::Contents {
  std::vector<SubgameRecord> records;
  /// The own entries and the mixture of each record's subgame.
  std::vector<Table> tables;
  std::vector<Mixture> mixtures;
};

/// A result in memory offers no traces, so none is kept.
class MemoryStore::Shard final : public StoredShard {
 public:
  explicit Shard(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

  [[nodiscard]] Condition condition() const override {
    return contents_ ? Condition::kWhole : Condition::kMissing;
  }
  [[nodiscard]] std::span<const SubgameRecord> records() const override {
    return contents_ ? std::span(contents_->records) : std::span<const SubgameRecord>();
  }
  void read_table(std::int64_t subgame, std::span<double> entries) const override {
    std::ranges::copy(contents_->tables.at(find(subgame) - records().data()), entries.begin());
  }
  [[nodiscard]] std::vector<TracePoint> trace(std::int64_t /*subgame*/) const override {
    return {};
  }

  [[nodiscard]] Mixture mixture(std::int64_t subgame) const override {
    return contents_->mixtures.at(find(subgame) - records().data());
  }

 private:
  std::shared_ptr<const Contents> contents_;
};

class MemoryStore::Draft final : public ShardDraft {
 public:
  Draft(MemoryStore& store, std::int64_t shard) : store_(store), shard_(shard) {}

  [[nodiscard]] Names names() const override { return Names::kWithout; }
  void add(SubgameRecord record, const Region& region, Table table,
           std::span<const TracePoint> /*trace*/, const Mixture& mixture) override {
    record.entries = region.layout.own_entries();
    table.resize(record.entries);
    table.shrink_to_fit();
    contents_.records.push_back(std::move(record));
    contents_.tables.push_back(std::move(table));
    contents_.mixtures.push_back(mixture);
  }
  void write() override {
    store_.put_shard(shard_, std::make_shared<const Contents>(std::move(contents_)));
  }

  /// No other job shares the store, and it has no result while tables are being made.
  bool write_unless_changed() override {
    write();
    return true;
  }

 private:
  MemoryStore& store_;
  std::int64_t shard_;
  Contents contents_;
};

void MemoryStore::read_table(std::size_t subgame, std::span<double> entries) const {
  open_shard(prepared_->outline.subgames[subgame].shard)
      ->read_table(static_cast<std::int64_t>(subgame), entries);
}

void MemoryStore::claim(const Context& /*context*/, std::shared_ptr<const PreparedJob> prepared,
                        std::string_view /*command*/) {
  prepared_ = std::move(prepared);
}

std::unique_ptr<StoredShard> MemoryStore::open_shard(std::int64_t shard) const {
  const std::lock_guard guard(mutex_);
  const auto found = shards_.find(shard);
  return std::make_unique<Shard>(found == shards_.end() ? nullptr : found->second);
}

std::unique_ptr<ShardDraft> MemoryStore::begin_shard(std::int64_t shard) {
  return std::make_unique<Draft>(*this, shard);
}

void MemoryStore::put_shard(std::int64_t shard, std::shared_ptr<const Contents> contents) {
  const std::lock_guard guard(mutex_);
  shards_[shard] = std::move(contents);
}

std::string MemoryStore::place_of(std::int64_t shard) const {
  return shard == kInTrunk ? "the trunk in memory" : fmt::format("shard {} in memory", shard);
}

void MemoryStore::save(const WorkFile& file, const Bytes& contents) {
  const std::lock_guard guard(mutex_);
  files_[file.name] = {file.kind, contents};
}

std::optional<Bytes> MemoryStore::load(const WorkFile& file) const {
  const std::lock_guard guard(mutex_);
  const auto found = files_.find(file.name);
  if (found == files_.end() || found->second.kind != file.kind) return {};
  return found->second.contents;
}

std::vector<std::string> MemoryStore::list(const std::string& folder) const {
  const std::string prefix = folder.empty() ? "" : folder + "/";
  const std::lock_guard guard(mutex_);
  std::vector<std::string> names;
  for (const auto& [name, file] : files_) {
    if (name.starts_with(prefix))
      names.push_back(name.substr(prefix.size(), name.find('/', prefix.size()) - prefix.size()));
  }
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

void MemoryStore::remove(const std::string& name) {
  const std::lock_guard guard(mutex_);
  std::erase_if(files_,
                [&](const auto& file) { return (file.first + "/").starts_with(name + "/"); });
}

void MemoryStore::keep_result(StoredResult result, const Region& /*trunk*/, Table table) {
  result_ = std::move(result);
  trunk_table_ = std::move(table);
  // A joint run's trunk would otherwise be held twice.
  remove_shard(kInTrunk);
}

}  // namespace efce
