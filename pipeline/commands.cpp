#include "pipeline/commands.hpp"

#include "pipeline/parallel/stage.hpp"
#include "pipeline/stages/inventory.hpp"
#include "pipeline/stages/prepare.hpp"
#include "pipeline/stages/warnings.hpp"

namespace efce {
namespace {

/// Storing other settings withdraws a folder's result, so a call that would be refused after that
/// is refused first.
void check_new_settings(const Context& context, const Study& study, const Selection& selection) {
  if (!RunFolder(study.job().output).stores(study.job()))
    check_selection(context, study, selection);
}

void store_prepared(const Study& study) {
  if (study.is_stored) return;
  write_prepared(RunFolder(study.job().output).prepared(), study.inputs.fingerprint,
                 study.prepared);
}

/// The study that the job's folder holds, or else a new one. The folder is touched only once the
/// job is known to be sound.
std::unique_ptr<Study> establish(const Context& context, Inputs inputs, std::string_view command) {
  Cluster& cluster = context.cluster();
  const RunFolder folder(inputs.job.output);
  const bool fresh = context.options().fresh;
  const bool is_prepared = cluster.on_leader([&] {
    folder.check_claim(inputs, fresh);
    return !fresh &&
           check_seal(folder.prepared(), prepared_seal(inputs.fingerprint)) == Condition::kWhole;
  });

  // `prepare` alone may run on a smaller machine than the one that refines.
  const bool knows_memory = command != "prepare" || context.options().max_memory;
  std::unique_ptr<Study> study;
  if (is_prepared) {
    study = open_study(context, std::move(inputs), Recheck::kAllRules);
    if (knows_memory) cluster.on_leader([&] { check_new_settings(context, *study, {}); });
  } else {
    try {
      study = prepare(context, std::move(inputs));
    } catch (Stopped& stopped) {
      stopped.folder_untouched = true;
      throw;
    }
    if (knows_memory) check_memory(*study, context.capacities());
  }
  cluster.on_leader([&] {
    folder.claim(study->inputs, fresh);
    folder.tidy();
    folder.record_call(command, study->job(), context);
    store_prepared(*study);
  });
  warn_about_job(context, *study);
  return study;
}

/// `selection` is what the command will refine, if anything.
std::unique_ptr<Study> reopen(const Context& context, const RunFolder& folder,
                              std::string_view command, const Selection* selection = nullptr) {
  const auto& overrides = context.options().overrides;
  Inputs inputs;
  context.cluster().together([&] { inputs = folder.load(overrides); });
  auto study = open_study(context, std::move(inputs));
  context.cluster().on_leader([&] {
    if (!overrides.empty()) {
      if (selection != nullptr) check_new_settings(context, *study, *selection);
      folder.store_job(study->job());
    }
    folder.record_call(command, study->job(), context);
    store_prepared(*study);
  });
  if (!study->is_stored) warn_about_job(context, *study);
  return study;
}

}  // namespace

Inputs load_job(const Context& context, const std::filesystem::path& job_file, bool whole_game) {
  Inputs inputs;
  context.cluster().together([&] {
    Job job = read_job_at(job_file, context.options().overrides);
    if (!context.options().output.empty()) job.output = context.options().output;
    const auto folder = folder_at(job_file);
    std::error_code ignored;
    const bool goes_on_with_solve =
        folder && folder->identity().whole_game &&
        std::filesystem::equivalent(folder->path(), job.output, ignored);
    inputs = load_inputs(std::move(job), whole_game || goes_on_with_solve);
  });
  for (const std::string& warning : inputs.warnings) context.warn(warning);
  return inputs;
}

Forecast dry_run(const Context& context, Inputs inputs) {
  const auto study = prepare(context, std::move(inputs), Extent::kSizesOnly);
  warn_about_job(context, *study);
  if (const Failure unfit = Failure::of([&] { check_memory(*study, context.capacities()); }))
    context.warn(unfit.message);
  return forecast(*study, context.capacities());
}

void preflight(const Context& context, const Inputs& inputs) {
  context.cluster().on_leader(
      [&] { RunFolder(inputs.job.output).check_claim(inputs, context.options().fresh); });
}

Forecast prepare_job(const Context& context, Inputs inputs) {
  return forecast(*establish(context, std::move(inputs), "prepare"), context.capacities());
}

RefineCounts refine_folder(const Context& context, const std::filesystem::path& folder,
                           const Selection& selection) {
  const auto study = reopen(context, RunFolder(folder), "refine", &selection);
  ActivityNote note(context, RunFolder(folder).work());
  return refine_subgames(context, *study, selection, note);
}

Conclusion aggregate_folder(const Context& context, const std::filesystem::path& folder) {
  const auto study = reopen(context, RunFolder(folder), "aggregate");
  const ActivityNote note(context, RunFolder(folder).work());
  return aggregate(context, *study, 0);
}

Conclusion run_job(Context& context, Inputs inputs) {
  const bool whole_game = inputs.whole_game;
  const auto study = establish(context, std::move(inputs), whole_game ? "solve" : "run");
  ActivityNote note(context, RunFolder(study->job().output).work());
  std::int64_t refined_now = 0;
  try {
    refined_now = refine_subgames(context, *study, {}, note).refined_now;
  } catch (const Stopped& stopped) {
    refined_now = stopped.refined_now;
    // A solve that is stopped still says how far from equilibrium it is.
    const auto has_plan = [&] { return take_stock(*study, 0).condition == Condition::kWhole; };
    if (!whole_game || !context.cluster().on_leader(has_plan)) throw;
    context.disarm();
  }
  try {
    return aggregate(context, *study, refined_now);
  } catch (Stopped& stopped) {
    stopped.refined_now = refined_now;
    throw;
  }
}

Summary run(const std::filesystem::path& job_file, const Options& options) {
  Cluster alone;
  Observer silent;
  Context context(alone, silent, options);
  const Conclusion conclusion = run_job(context, load_job(context, job_file, false));
  conclusion.failure.raise();
  return conclusion.summary;
}

}  // namespace efce
