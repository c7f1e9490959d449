#include "pipeline/store/folder_store.hpp"

#include "io/files/files.hpp"
#include "io/files/lock_file.hpp"
#include "io/json/summary.hpp"

namespace efce {
namespace {

class ShardFile final : public StoredShard {
 public:
  ShardFile(const ShardName& name, const SolverSettings& limits, std::size_t hash_up_to)
      : condition_(check_seal(name.file, name.seal, nullptr, hash_up_to)) {
    try {
      if (condition_ == Condition::kWhole)
        reader_ = std::make_unique<ShardReader>(name.file, limits);
    } catch (const ValidationError&) {
      // A file that is too long to be hashed shows its damage only when it is read.
      condition_ = Condition::kDamaged;
    }
  }

  [[nodiscard]] Condition condition() const override { return condition_; }
  [[nodiscard]] std::span<const SubgameRecord> records() const override {
    return reader_ ? std::span(reader_->records()) : std::span<const SubgameRecord>();
  }
  void read_table(std::int64_t subgame, std::span<double> entries) const override {
    reader_->read_table(subgame, entries);
  }
  [[nodiscard]] std::vector<TracePoint> trace(std::int64_t subgame) const override {
    return reader_->trace(subgame);
  }

  [[nodiscard]] Mixture mixture(std::int64_t subgame) const override {
    return reader_->mixture(subgame);
  }

 private:
  Condition condition_;
  std::unique_ptr<ShardReader> reader_;
};

class FileDraft final : public ShardDraft {
 public:
  FileDraft(const RunFolder& folder, ShardName name)
      : folder_(folder), name_(std::move(name)), old_stamp_(read_stamp(name_.file)) {}

  [[nodiscard]] Names names() const override { return Names::kWith; }
  void add(SubgameRecord record, const Region& region, Table table,
           std::span<const TracePoint> trace, const Mixture& mixture) override {
    writer_.add(std::move(record), region, std::move(table), trace, mixture);
  }
  void write() override { std::move(writer_).write(name_); }

  bool write_unless_changed() override {
    const LockFile lock(name_.file);
    if (read_stamp(name_.file) != old_stamp_) return false;
    folder_.withdraw_result();
    write();
    return true;
  }

 private:
  const RunFolder& folder_;
  ShardName name_;
  std::string old_stamp_;
  ShardWriter writer_;
};

}  // namespace

std::optional<Outline> FolderStore::find_outline(const Context& context,
                                                 const Inputs& inputs) const {
  const bool fresh = context.options().fresh;
  const bool is_prepared = context.cluster().on_coordinator([&] {
    folder_.check_claim(inputs, fresh);
    return !fresh &&
           check_seal(folder_.prepared_file(), outline_seal(fingerprint_)) == Condition::kWhole;
  });
  std::optional<Outline> outline;
  if (is_prepared) context.cluster().together([&] { outline = folder_.read_outline(); });
  return outline;
}

void FolderStore::claim(const Context& context, std::shared_ptr<const PreparedJob> prepared,
                        std::string_view command) {
  context.cluster().on_coordinator([&] {
    folder_.claim(prepared->inputs, context.options().fresh);
    folder_.tidy();
    begin_work(context, *prepared, command);
  });
}

void FolderStore::enter(const Context& context, const PreparedJob& prepared,
                        std::string_view command) {
  context.cluster().on_coordinator([&] {
    if (!context.options().overrides.empty()) folder_.store_job(prepared.job());
    begin_work(context, prepared, command);
  });
}

void FolderStore::begin_work(const Context& context, const PreparedJob& prepared,
                             std::string_view command) {
  folder_.record_call(command, prepared.job(), context);
  if (!prepared.is_stored) write_outline(folder_.prepared_file(), fingerprint_, prepared.outline);
  note_.emplace(context.capacities(), folder_.work());
}

ShardName FolderStore::name_of(std::int64_t shard) const {
  return shard == kInTrunk ? trunk_name(folder_.path(), fingerprint_)
                           : shard_name(folder_.path(), fingerprint_, shard);
}

std::unique_ptr<StoredShard> FolderStore::open_shard(std::int64_t shard) const {
  return std::make_unique<ShardFile>(name_of(shard), limits_, hash_up_to_);
}

std::unique_ptr<ShardDraft> FolderStore::begin_shard(std::int64_t shard) {
  return std::make_unique<FileDraft>(folder_, name_of(shard));
}

void FolderStore::remove_shard(std::int64_t shard) { remove_path(name_of(shard).file); }

void FolderStore::save(const WorkFile& file, const Bytes& contents) {
  const std::filesystem::path path = folder_.work() / file.name;
  make_folder(path.parent_path());
  // A work file's kind names the release that can read it, and any other passes over it.
  write_sealed(path, {file.kind, fingerprint_}, /*format_version=*/1, contents);
}

std::optional<Bytes> FolderStore::load(const WorkFile& file) const {
  Bytes contents;
  if (check_seal(folder_.work() / file.name, {file.kind, fingerprint_}, &contents) !=
      Condition::kWhole)
    return {};
  return contents;
}

std::vector<std::string> FolderStore::list(const std::string& folder) const {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_.work() / folder, ignored))
    names.push_back(entry.path().filename());
  return names;
}

void FolderStore::remove(const std::string& name) { remove_path(folder_.work() / name); }

void FolderStore::tidy() {
  folder_.tidy();
  remove_dead_notes(folder_.work());
}

void FolderStore::show_in_hand(const std::vector<std::int64_t>& shards) {
  if (note_) note_->set_shards(shards);
}

void FolderStore::keep_result(StoredResult result, const Region& trunk, Table table) {
  result.trunk.add(trunk, std::move(table));
  // A crash between the two writes must not leave an earlier verdict of safety behind.
  if (!result.summary.safe) withdraw_result();
  write_result(folder_.path(), result);
  write_file(folder_.summary(), summary_text(result.summary, result.resolved_job));
}

}  // namespace efce
