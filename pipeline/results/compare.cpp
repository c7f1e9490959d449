#include "pipeline/results/compare.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "io/csv/comparison.hpp"
#include "io/efg/header.hpp"
#include "io/files/files.hpp"
#include "io/files/hash.hpp"
#include "pipeline/results/export.hpp"
#include "pipeline/results/status.hpp"
#include "pipeline/store/paths.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

fs::path folder_for(const fs::path& source) {
  return is_job_file(source) ? folder_named_by(source, {}) : source;
}

/// Every folder has the same name for its copy of an input, so a hash tells them apart.
std::string input_text(const fs::path& folder, const std::string& name) {
  constexpr std::size_t kDigits = 8;
  const fs::path input = folder / name;
  std::string title;
  if (input.stem() == "game") static_cast<void>(Failure::of([&] { title = read_title(input); }));
  Hasher hasher;
  if (std::error_code ignored; fs::is_directory(input, ignored)) {
    static_cast<void>(Failure::of([&] { hasher.add(ResultReader(input).plan_hash()); }));
  } else {
    read_pieces(input, [&](std::string_view piece) {
      hasher.add(piece);
      return true;
    });
  }
  return fmt::format("{} #{}", title.empty() ? input.filename().string() : title,
                     hasher.hex().substr(0, kDigits));
}

/// Adds the job's values by their keys, such as "game.width", where a sweep has not given them.
void add_job_values(ComparedRun& run) {
  const std::vector<std::string> swept = run.values.keys();
  for (const std::string& section : run.job.keys()) {
    if (std::ranges::count(swept, section) > 0) continue;
    for (const std::string& key : run.job[section].keys()) {
      const std::string name = fmt::format("{}.{}", section, key);
      const Json value = run.job[section][key];
      if (std::ranges::count(swept, name) == 0)
        run.values.set(name, key == "path" ? input_text(run.folder, value.text()) : value);
    }
  }
}

ComparedRun read_run(const fs::path& folder, const Json& swept, const SweepFolder::Note& note) {
  if (note.is_refusal)
    return {.folder = folder, .state = "failed", .values = swept, .error = note.failure.message};
  ComparedRun run{.folder = folder, .values = swept};
  const RunFolder stored(folder);
  const Failure unread = Failure::of([&] {
    const ResultReader result = stored.result();
    run.job = resolved_job_of(result);
    run.summary = result.summary();
  });
  if (run.summary) {
    run.state = state_of(*run.summary);
  } else if (unread.code == ValidationError::kExitCode || unread.code == SystemError::kExitCode) {
    run.state = "damaged";
    run.error = unread.message;
  } else {
    const Status status = read_status_in_sweep(folder, note);
    run.state = state_of(status);
    run.error = status.damage ? status.damage.message : status.failure.message;
    static_cast<void>(Failure::of([&] { run.job = job_json(with_copied_inputs(stored.job())); }));
  }
  if (run.job.size() > 0)
    run.values.set("command", seeks_equilibrium(stored.identity().mode) ? "solve" : "run");
  add_job_values(run);
  return run;
}

/// The keys in which the runs differ, in the order in which they first occur. The swept keys count
/// as differing.
std::vector<std::string> differing_keys(const std::vector<ComparedRun>& runs,
                                        const std::set<std::string>& swept) {
  std::vector<std::string> keys;
  for (const ComparedRun& run : runs) {
    for (const std::string& key : run.values.keys()) {
      if (std::ranges::count(keys, key) == 0) keys.push_back(key);
    }
  }
  std::erase_if(keys, [&](const std::string& key) {
    if (swept.contains(key)) return false;
    // The depth is only what a swept cut came to.
    if (key == "subgames.depth" &&
        (swept.contains("subgames.rounds") || swept.contains("subgames.max_entries")))
      return true;
    std::set<std::string> values;
    for (const ComparedRun& run : runs) {
      // Weights that are all 1 are the same setting for any number of players.
      const std::string text = run.values[key].text();
      const bool is_plain =
          key == "solver.weights" && text.find_first_not_of("[1, ]") == std::string::npos;
      if (run.job.size() > 0) values.insert(is_plain ? "" : text);
    }
    return values.size() < 2;
  });
  return keys;
}

}  // namespace

Json resolved_job_of(const ResultReader& result) {
  Json job = result.resolved_job();
  if (job.size() > 0) return job;
  // The run's game may be one that only its author's program knows.
  static_cast<void>(Failure::of([&] {
    job = job_json(with_copied_inputs(parse_job(result.job(), "job.yaml", job_reading())));
  }));
  return job;
}

Comparison compare_runs(std::span<const fs::path> sources) {
  Comparison comparison;
  std::set<std::string> swept;
  for (const fs::path& source : sources) {
    const fs::path folder = folder_for(source);
    const SweepFolder sweep(folder);
    // A pattern that matches a sweep's runs also matches the sweep's own files.
    if (sources.size() > 1 && SweepFolder::is_own_file(source)) continue;
    if (!sweep.is_sweep()) {
      RunFolder(folder).require_run();
      comparison.runs.push_back(read_run(folder, Json::object(), {}));
      continue;
    }
    for (const Combination& combination : sweep.combinations()) {
      for (const std::string& key : combination.values.keys()) swept.insert(key);
      comparison.runs.push_back(
          read_run(sweep.folder_of(combination), combination.values, sweep.note_on(combination)));
    }
  }
  comparison.keys = differing_keys(comparison.runs, swept);
  for (ComparedRun& run : comparison.runs) {
    const Json all = std::exchange(run.values, Json::object());
    for (const std::string& key : comparison.keys) run.values.set(key, all[key]);
  }
  return comparison;
}

void export_comparison(const fs::path& file, const Comparison& comparison,
                       std::span<const fs::path> sources) {
  const std::string extension = file.extension();
  if (is_job_file(file) || extension == ".efg" || extension == ".nfg")
    throw InputError(
        fmt::format("cannot export to {}: that is the name of an input", file.string()));
  check_target(file, std::ranges::any_of(sources, [&](const fs::path& source) {
                 const fs::path folder = folder_for(source);
                 const SweepFolder sweep(folder);
                 return sweep.is_sweep() ? sweep.owns(file) : RunFolder(folder).owns(file);
               }));
  write_file(file, [&](std::ostream& out) { write_comparison(out, comparison); });
}

}  // namespace efce
