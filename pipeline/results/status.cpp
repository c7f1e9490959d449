#include "pipeline/results/status.hpp"

#include <algorithm>

#include "pipeline/run/folder.hpp"
#include "pipeline/run/study.hpp"
#include "pipeline/stages/activity.hpp"

namespace efce {
namespace {

/// Longer shards are checked by their header and length alone, so that a status stays quick.
constexpr std::size_t kHashUpToBytes = 4'000'000;

std::vector<SubgameRecord> read_records(const ShardName& name, Status& status) {
  const Condition condition = check_seal(name.file, name.seal, nullptr, kHashUpToBytes);
  if (condition == Condition::kMissing) return {};
  try {
    if (condition == Condition::kWhole) return ShardReader(name.file).records();
  } catch (const ValidationError&) {
    // It is listed below.
  }
  status.damaged_shards.push_back(name.file);
  return {};
}

}  // namespace

Status read_status(const std::filesystem::path& folder) {
  const RunFolder run(folder);
  const std::string fingerprint = run.identity().fingerprint;
  if (check_seal(run.prepared(), prepared_seal(fingerprint)) != Condition::kWhole) return {};
  const Job job = run.job();
  const Prepared prepared = read_prepared(run.prepared());
  const Activity activity = read_activity(run.work());
  Status status{.game = prepared.size,
                .total = std::ssize(prepared.subgames),
                .threads = activity.threads,
                .blueprint_welfare = prepared.blueprint_welfare,
                .welfare_so_far = prepared.blueprint_welfare};

  double entries_done = 0;
  double seconds = 0;
  const auto batches = prepared.shards();
  for (const auto shard : indices(batches.size())) {
    std::int64_t to_do = batches[shard].size();
    for (const SubgameRecord& record :
         read_records(shard_name(folder, fingerprint, shard), status)) {
      if (!batches[shard].contains(record.subgame) || !is_settled(record, job, prepared)) continue;
      --to_do;
      ++status.done;
      status.converged += meets_tolerances(record, job, prepared) ? 1 : 0;
      status.welfare_so_far += record.refined_welfare - record.blueprint_welfare;
      entries_done += static_cast<double>(record.entries);
      seconds += record.seconds;
    }
    (std::ranges::count(activity.shards, shard) > 0 ? status.running : status.left) += to_do;
  }

  double entries = 0;
  for (const SubgameOutline& subgame : prepared.subgames)
    entries += static_cast<double>(subgame.entries);
  status.fraction_done = entries > 0 ? entries_done / entries : 1;
  if (status.fraction_done > 0) {
    status.seconds_left =
        seconds * (1 / status.fraction_done - 1) / std::max<double>(1, activity.threads);
  }
  // A job at work may withdraw the result at any moment.
  if (status.done == status.total)
    static_cast<void>(Failure::of([&] { status.summary = run.result().summary(); }));
  return status;
}

}  // namespace efce
