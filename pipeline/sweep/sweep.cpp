#include "pipeline/sweep/sweep.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/files/files.hpp"
#include "io/text/decode.hpp"
#include "pipeline/prepare/request.hpp"
#include "pipeline/ranks/stage.hpp"
#include "pipeline/store/paths.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

/// A sweep's folder has only the jobs of the runs that have started, each with its own values.
void check_options_for_folder(const Options& options, const SweepSource& source) {
  const auto refuse = [&](std::string_view wish) {
    throw InputError(fmt::format("{} is the folder of a sweep: to {}, run or prepare its job file",
                                 source.folder.path().string(), wish));
  };
  std::error_code ignored;
  if (!options.output.empty() && !fs::equivalent(options.output, source.folder.path(), ignored))
    refuse("give it another output");
  if (options.fresh) refuse("start it afresh");
  std::vector<std::string> swept = source.combinations.front().values.keys();
  swept.emplace_back("sweep");
  for (const std::string_view setting : options.overrides) {
    const std::string key = std::string(trim(setting.substr(0, setting.find('=')))) + ".";
    for (const std::string& name : swept) {
      if (key.starts_with(name + ".") || name.starts_with(key)) refuse("change " + name);
    }
  }
}

/// Whether a sweep's folder holds the combination's job.
bool holds_job(const SweepFolder& folder, const Combination& combination) {
  return RunFolder(folder.folder_of(combination)).is_run() &&
         !folder.note_on(combination).is_refusal;
}

JobSpec job_of(const Context& context, const SweepSource& source, std::size_t index) {
  if (source.jobs) return source.jobs->job(index);
  const Combination& combination = source.combinations[index];
  if (holds_job(source.folder, combination))
    return RunFolder(source.folder.folder_of(combination)).job(context.options().overrides);
  if (Failure failure = source.folder.note_on(combination).failure) {
    failure.message = "when the sweep's job file was last run, " + failure.message;
    failure.raise();
  }
  throw InputError("it has not started: run or prepare the sweep's job file");
}

/// With `fresh`, all of the call's runs are discarded before any starts, so that a call that is
/// stopped goes on without `fresh`.
void claim_for(const Sweep& sweep, const std::vector<SweepTask>& tasks, bool fresh) {
  const SweepFolder folder(sweep.output);
  std::vector<RunFolder> stale;
  for (const SweepTask& task : fresh ? tasks : std::vector<SweepTask>()) {
    JobSpec job;
    if (Failure::of([&] { job = sweep.job(task.combination); }) || !RunFolder(job.output).is_run())
      continue;
    stale.emplace_back(job.output).check_discard(job);
  }
  folder.claim(sweep, fresh);
  for (const RunFolder& run : stale) run.discard();
}

void write_note(const SweepSource& source, const Combination& combination, const Failure& failure) {
  if (!source.jobs && !holds_job(source.folder, combination)) return;
  source.folder.write_note(combination,
                           {failure, source.jobs && failure.code == InputError::kExitCode});
}

/// A call that is stopped again and again would otherwise spend its time validating the same runs.
std::vector<SweepTask> unfinished_first(const Context& context, const SweepSource& source,
                                        std::vector<SweepTask> tasks) {
  const std::vector<char> is_finished = context.cluster().on_coordinator([&] {
    std::vector<char> found;
    found.reserve(source.combinations.size());
    for (const Combination& combination : source.combinations)
      found.push_back(is_present(RunFolder(source.folder.folder_of(combination)).summary()) ? 1
                                                                                            : 0);
    return found;
  });
  std::ranges::stable_partition(
      tasks, [&](const SweepTask& task) { return is_finished[task.combination] == 0; });
  return tasks;
}

void throw_if_any_rank_stops(const Context& context) {
  if (std::ranges::count(context.cluster().gather(context.should_stop() ? 1 : 0), 1) > 0)
    throw Stopped("stopped between two runs of the sweep");
}

/// Does one task, and returns its failure, if any. Every rank gets the same answer.
Failure attempt(const Context& context, const SweepSource& source, const SweepCall& call,
                const SweepTask& task) {
  Context own = context.for_run(source.combinations[task.combination].name);
  Failure failure;
  try {
    JobSpec job;
    own.cluster().together([&] { job = job_of(own, source, task.combination); });
    failure = call.work(own, task, job);
  } catch (Stopped& stopped) {
    stopped.folder_untouched = !call.writes;
    throw;
  } catch (...) {
    failure = Failure::current();
  }
  if (!context.cluster().regroup(failure.code != 0)) failure.raise();
  return Failure::of([&] { context.cluster().together([&] { failure.raise(); }); });
}

Failure gravest_of(const SweepSource& source, const std::vector<Failure>& failures,
                   std::size_t tasks) {
  constexpr std::int64_t kNamed = 10;
  constexpr std::array kByGravity{ValidationError::kExitCode, SystemError::kExitCode,
                                  InputError::kExitCode, IncompleteError::kExitCode};
  const auto* code = std::ranges::find_if(
      kByGravity, [&](int each) { return std::ranges::count(failures, each, &Failure::code) > 0; });
  if (code == kByGravity.end()) return {};
  std::int64_t failed = 0;
  std::string names;
  for (const auto index : indices(failures.size())) {
    if (failures[index] && failed++ < kNamed) names += "\n  " + source.combinations[index].name;
  }
  Failure gravest(ErrorKind::kRunsFailed,
                  fmt::format("{} of {} runs of the sweep failed:{}{}", failed, tasks, names,
                              failed > kNamed ? "\n  ..." : ""));
  gravest.code = *code;
  return gravest;
}

}  // namespace

std::optional<SweepSource> find_sweep_at(const Context& context, const fs::path& source) {
  std::optional<SweepSource> found;
  const Options& options = context.options();
  context.cluster().together([&] {
    if (const SweepFolder folder(source); folder.is_sweep()) {
      found = {folder, folder.combinations(), std::nullopt};
      check_options_for_folder(options, *found);
    } else if (auto sweep = sweep_at(source, job_reading(options.overrides))) {
      if (!options.output.empty()) sweep->output = options.output;
      found = {SweepFolder(sweep->output), sweep->combinations(), sweep};
    }
  });
  return found;
}

std::vector<SweepTask> tasks_of_part(std::size_t combinations, Selection::Part part,
                                     bool splits_runs) {
  if (splits_runs && part.count > combinations) {
    const std::size_t combination = part.index % combinations;
    const std::size_t sharers = (part.count - combination + combinations - 1) / combinations;
    return {{combination, Selection::Part{part.index / combinations, sharers}}};
  }
  std::vector<SweepTask> tasks;
  for (const auto combination : indices(combinations)) {
    if (combination % part.count == part.index) tasks.push_back({combination});
  }
  return tasks;
}

void preflight(const Context& context, const Sweep& sweep, Mode mode) {
  const SweepFolder folder(sweep.output);
  Cluster& cluster = context.cluster();
  cluster.on_coordinator([&] { folder.check_claim(sweep, context.options().fresh); });
  if (context.options().fresh) return;
  Failure first;
  for (const auto index : indices(sweep.combinations().size())) {
    const RunFolder run(folder.folder_of(sweep.combinations()[index]));
    if (!cluster.on_coordinator([&] { return run.is_run(); })) continue;
    try {
      JobSpec job;
      cluster.together([&] { job = sweep.job(index); });
      return preflight(context, load_job(context, {job, mode}));
    } catch (const InputError&) {
      if (!first) first = Failure::current();
    }
  }
  first.raise();
}

SweepOutcome run_sweep(const Context& context, const SweepSource& source, const SweepCall& call) {
  Cluster& cluster = context.cluster();
  if (call.writes && source.jobs) {
    preflight(context, *source.jobs, call.mode);
    cluster.on_coordinator([&] { claim_for(*source.jobs, call.tasks, context.options().fresh); });
  }

  std::vector<Failure> failures(source.combinations.size());
  std::size_t started = 0;
  for (const SweepTask& task : unfinished_first(context, source, call.tasks)) {
    const Combination& combination = source.combinations[task.combination];
    throw_if_any_rank_stops(context);
    context.start_run(combination.name, ++started, call.tasks.size());
    const Failure& failure = failures[task.combination] = attempt(context, source, call, task);
    if (failure) context.warn(fmt::format("{} failed: {}", combination.name, failure.message));
    if (call.writes) cluster.on_coordinator([&] { write_note(source, combination, failure); });
  }
  return {failures, gravest_of(source, failures, call.tasks.size())};
}

}  // namespace efce
