#include "io/store/shard.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/files/hash.hpp"
#include "io/store/records.hpp"

namespace efce {
namespace {

constexpr auto kTraceColumns = [](const auto& visit) {
  visit("iteration", &TracePoint::iteration);
  visit("worst_violation", &TracePoint::worst_violation);
  visit("violation", &TracePoint::violation);
  visit("welfare", &TracePoint::welfare);
  visit("upper_bound", &TracePoint::upper_bound);
};

}  // namespace

ShardName shard_name(const std::filesystem::path& run_folder, const std::string& fingerprint,
                     std::size_t shard) {
  return {run_folder / "shards" / fmt::format("{:06}.h5", shard),
          {fmt::format("shard {}", shard), fingerprint}};
}

ShardName trunk_name(const std::filesystem::path& run_folder, const std::string& fingerprint) {
  return {run_folder / "trunk.h5", {"trunk", fingerprint}};
}

void ShardWriter::add(SubgameRecord record, const Region& region, Table table,
                      std::span<const TracePoint> trace, const Mixture& mixture) {
  record.entries = region.layout.own_entries();
  record.table_hash = hash_table(std::span(table).first(record.entries));
  tables_.add(region, std::move(table));
  trace_.insert(trace_.end(), trace.begin(), trace.end());
  trace_subgames_.resize(trace_.size(), record.subgame);
  mixtures_.add(record.subgame, region.players(), mixture);
  records_.push_back(std::move(record));
}

void ShardWriter::write(const ShardName& name) && {
  const int version = format_version_for(tables_.infosets.size());
  Hdf5Writer file;
  file.attribute("format_version", version);
  file.attribute("fingerprint", name.seal.fingerprint);
  write_records(file, records_);
  file.column("/trace/subgame", trace_subgames_);
  file.rows("/trace", trace_, kTraceColumns);
  mixtures_.write(file);
  std::exchange(tables_, {}).write(file, "");
  write_sealed(name.file, name.seal, version, file.image());
}

ShardReader::ShardReader(const std::filesystem::path& file, const SolverSettings& limits)
    : file_(file), records_(read_records(file_, limits)), first_entries_{0} {
  for (const SubgameRecord& record : records_) {
    first_entries_.push_back(first_entries_.back() + record.entries);
  }
}

const SubgameRecord* find_record(std::span<const SubgameRecord> records, std::int64_t subgame) {
  const auto found = std::ranges::lower_bound(records, subgame, {}, &SubgameRecord::subgame);
  return found != records.end() && found->subgame == subgame ? &*found : nullptr;
}

void ShardReader::read_table(std::int64_t subgame, std::span<double> entries) const {
  const SubgameRecord* record = find_record(records_, subgame);
  if (record == nullptr || record->entries != std::ssize(entries)) {
    throw ValidationError(fmt::format("{} is damaged: it lacks the {} entries of subgame {}",
                                      file_.path().string(), entries.size(), subgame));
  }
  file_.read_into("/probability", first_entries_[record - records_.data()], entries);
}

std::vector<TracePoint> ShardReader::trace(std::int64_t subgame) const {
  const auto owners = file_.column<std::int64_t>("/trace/subgame");
  const auto points = file_.rows<TracePoint>("/trace", kTraceColumns);
  std::vector<TracePoint> own;
  for (const auto i : indices(std::min(owners.size(), points.size()))) {
    if (owners[i] == subgame) own.push_back(points[i]);
  }
  return own;
}

}  // namespace efce
