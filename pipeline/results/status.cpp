#include "pipeline/results/status.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/files/files.hpp"
#include "io/json/json.hpp"
#include "io/text/message.hpp"
#include "io/text/terms.hpp"
#include "pipeline/job/prepared_job.hpp"
#include "pipeline/refine/refiner.hpp"
#include "pipeline/store/activity.hpp"
#include "pipeline/store/differences.hpp"
#include "pipeline/store/folder_store.hpp"
#include "pipeline/store/paths.hpp"

namespace efce {
namespace {

/// Longer shards are checked by their header and length alone, so that a status stays quick.
constexpr std::size_t kHashUpToBytes = 4'000'000;

/// The records of a shard, which is listed if it is damaged.
std::span<const SubgameRecord> records_of(const StoredShard& shard, const std::string& place,
                                          Status& status) {
  if (is_faulty(shard.condition())) status.damaged_shards.push_back(place);
  return shard.records();
}

/// A file that is only missing is no damage.
Failure find_damage(const std::function<void()>& read) {
  Failure failure = Failure::of(read);
  if (failure.code == IncompleteError::kExitCode) return {};
  if (failure.code != ValidationError::kExitCode) failure.raise();
  return failure;
}

/// `table_hashes` is by subgame. A verdict on other tables than those says nothing of the folder.
void read_verdict(const RunFolder& run, std::span<const std::uint64_t> table_hashes,
                  Status& status) {
  const auto read = [&] {
    const ResultReader result = run.result();
    const auto text = read_if_present(run.summary(), kHashUpToBytes);
    if (text && !Json::parse(*text)) {
      throw ValidationError(fmt::format("{} is damaged: it is not JSON. {}", run.summary().string(),
                                        remedy("aggregate", run.path(), "writes it again")));
    }
    if (status.done == status.total && std::ranges::equal(table_hashes, result.table_hashes()))
      status.summary = result.summary();
  };
  // A job at work may withdraw the result in the middle of a reading, so damage must show twice.
  if (find_damage(read)) status.damage = find_damage(read);
}

std::string compare_with_output(JobSpec job) {
  const RunFolder folder(job.output);
  if (!folder.is_run() || !is_present(folder.path() / "job.yaml")) return {};
  job = as_refined(std::move(job), folder.identity().mode);
  // Only a walk of the game could tell the cut of a job that names none.
  if (!job.depth) job.depth = folder.job().depth;
  return describe_differences(folder.job(), job, Keys::kAll);
}

std::string compare_with_output(const Sweep& sweep) {
  const SweepFolder folder(sweep.output);
  if (!folder.is_sweep()) return "it holds one run, and the job is a sweep";
  if (!std::ranges::is_permutation(sweep.combinations(), folder.combinations(), {},
                                   &Combination::name, &Combination::name))
    return "its sweep has other combinations";
  std::string differences;
  for (const auto index : indices(sweep.combinations().size())) {
    // A combination that is no valid job has its own error.
    static_cast<void>(Failure::of([&] { differences = compare_with_output(sweep.job(index)); }));
    if (!differences.empty()) break;
  }
  return differences;
}

}  // namespace

std::string compare_with_folder(const std::filesystem::path& source,
                                const std::vector<std::string>& overrides,
                                const std::filesystem::path& folder) {
  const JobReading reading = job_reading(overrides);
  if (auto sweep = sweep_at(source, reading)) {
    sweep->output = folder;
    return compare_with_output(*sweep);
  }
  JobSpec job = read_job_at(source, reading);
  job.output = folder;
  return SweepFolder(folder).is_sweep() ? "it holds a sweep" : compare_with_output(job);
}

Status read_status(const std::filesystem::path& folder) {
  const RunFolder run(folder);
  const std::string fingerprint = run.identity().fingerprint;
  if (check_seal(run.prepared_file(), outline_seal(fingerprint)) != Condition::kWhole)
    return {.damage = find_damage([&] { static_cast<void>(run.read_outline()); })};
  const JobSpec job = run.job();
  const Outline outline = read_outline(run.prepared_file());
  const Activity activity = read_activity(run.work());
  Status status{.game = game_size(job, outline),
                .objective = job.solver.objective,
                .mediator = job.safety.mediator,
                .total = std::ssize(outline.subgames),
                .threads = activity.threads,
                .blueprint_welfare = outline.blueprint_welfare,
                .welfare_so_far = outline.blueprint_welfare};

  // If the trunk is refined too, shards count only beside it, as it is written last.
  const FolderStore store(job, fingerprint, kHashUpToBytes);
  const auto trunk = refiner_of(job).open_trunk(store);
  const std::span<const SubgameRecord> whole =
      trunk ? records_of(*trunk, store.place_of(kInTrunk), status)
            : std::span<const SubgameRecord>();
  const bool lacks_trunk = trunk && whole.empty();
  bool has_other_plan = false;
  std::vector<std::uint64_t> table_hashes(outline.subgames.size());
  double entries_done = 0;
  double seconds = 0;
  std::int64_t moved_on = 0;
  const auto batches = outline.shards();
  for (const auto shard : indices(batches.size())) {
    std::int64_t to_do = batches[shard].size();
    const auto stored = store.open_shard(shard);
    for (const SubgameRecord& record : records_of(*stored, store.place_of(shard), status)) {
      if (!whole.empty() && PlanMark::of(record) != PlanMark::of(whole.front())) {
        has_other_plan = true;
        continue;
      }
      if (lacks_trunk || !batches[shard].contains(record.subgame) ||
          !is_settled(record, job, outline))
        continue;
      table_hashes[record.subgame] = record.table_hash;
      --to_do;
      ++status.done;
      status.converged += meets_tolerances(record, job, outline) ? 1 : 0;
      status.welfare_so_far += record.refined_welfare - record.blueprint_welfare;
      entries_done += static_cast<double>(record.entries);
      seconds += record.seconds;
    }
    const bool is_in_hand = std::ranges::count(activity.shards, shard) > 0;
    (is_in_hand ? status.running : status.left) += to_do;
    if (is_in_hand && to_do == 0) ++moved_on;
  }
  // Short subgames outrun the note. The thread of each that is done by now has taken another.
  moved_on = std::min(moved_on, status.left);
  status.running += moved_on;
  status.left -= moved_on;

  double entries = 0;
  for (const SubgameOutline& subgame : outline.subgames)
    entries += static_cast<double>(subgame.entries);
  status.fraction_done = entries > 0 ? entries_done / entries : 1;
  if (status.fraction_done > 0) {
    status.seconds_left =
        seconds * (1 / status.fraction_done - 1) / std::max<double>(1, activity.threads);
  }
  if (!whole.empty() && !has_other_plan) status.welfare_so_far = whole.front().refined_welfare;
  // A job at work may have replaced the shards since their trunk was read.
  if (has_other_plan && activity.threads == 0)
    status.damaged_shards.push_back(store.place_of(kInTrunk));
  read_verdict(run, table_hashes, status);
  return status;
}

Status read_status_in_sweep(const std::filesystem::path& folder, const SweepFolder::Note& note) {
  if (note.is_refusal || !RunFolder(folder).is_run())
    return {.has_started = false, .failure = note.failure};
  Status status;
  const Failure unread = Failure::of([&] { status = read_status(folder); });
  // Only what is missing can be mended by going on.
  if (unread && unread.code != IncompleteError::kExitCode) status.damage = unread;
  // The run may have been taken up since, on its own.
  if (!status.summary && status.threads == 0) status.failure = note.failure;
  return status;
}

SweepStatus read_sweep_status(const std::filesystem::path& folder) {
  const SweepFolder stored(folder);
  SweepStatus sweep{folder};
  for (const Combination& combination : stored.combinations()) {
    const std::filesystem::path own = stored.folder_of(combination);
    sweep.runs.push_back(
        {combination, own, read_status_in_sweep(own, stored.note_on(combination))});
    if (!sweep.damage) sweep.damage = sweep.runs.back().status.damage;
  }
  return sweep;
}

std::string_view state_of(const Summary& summary) {
  if (!summary.complete) return "incomplete";
  return summary.safe ? "complete" : "unsafe";
}

std::string_view state_of(const Status& status) {
  if (status.damage) return "damaged";
  if (status.failure && status.failure.code != IncompleteError::kExitCode) return "failed";
  if (!status.has_started) return "waiting";
  if (!status.game) return "unprepared";
  if (status.summary && status.summary->complete) return state_of(*status.summary);
  if (status.threads > 0) return "running";
  return status.done == status.total && !status.summary ? "refined" : "incomplete";
}

std::string_view state_of(const SweepStatus& sweep) {
  const auto count = [&](std::string_view state) {
    return std::ranges::count_if(
        sweep.runs, [&](const SweepStatus::Run& run) { return state_of(run.status) == state; });
  };
  for (const std::string_view state : {"damaged", "running", "unsafe", "failed"}) {
    if (count(state) > 0) return state;
  }
  if (count("complete") == std::ssize(sweep.runs)) return "complete";
  return count("complete") + count("refined") == std::ssize(sweep.runs) ? "refined" : "incomplete";
}

}  // namespace efce
