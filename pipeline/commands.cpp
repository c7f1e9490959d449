#include "pipeline/commands.hpp"

#include <fmt/format.h>

#include "pipeline/prepare/cuts.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/prepare/warnings.hpp"
#include "pipeline/ranks/stage.hpp"
#include "pipeline/refine/independent/inventory.hpp"
#include "pipeline/refine/joint/refiner.hpp"
#include "pipeline/refine/joint/sharing.hpp"

namespace efce {
namespace {

/// Storing other settings withdraws a folder's result, so a call that would be refused after that
/// is refused first. Every rank calls it.
void check_new_settings(const Context& context, const PreparedJob& prepared,
                        const Selection& selection) {
  const bool are_new = context.cluster().on_coordinator([&] {
    if (RunFolder(prepared.job().output).stores(prepared.job())) return false;
    check_selection(context, prepared, selection);
    return true;
  });
  if (are_new && prepared.job().joint) check_joint_ranks(context, prepared);
}

void store_outline(const PreparedJob& prepared) {
  if (prepared.is_stored) return;
  write_outline(RunFolder(prepared.job().output).prepared_file(), prepared.inputs.fingerprint,
                prepared.outline);
}

/// The prepared job that the job's folder holds, or else a new one. The folder is touched only once
/// the job is known to be sound.
std::unique_ptr<PreparedJob> establish(const Context& context, Inputs inputs,
                                       std::string_view command) {
  Cluster& cluster = context.cluster();
  const RunFolder folder(inputs.job.output);
  const bool fresh = context.options().fresh;
  const bool is_prepared = cluster.on_coordinator([&] {
    folder.check_claim(inputs, fresh);
    return !fresh && check_seal(folder.prepared_file(), outline_seal(inputs.fingerprint)) ==
                         Condition::kWhole;
  });

  // `prepare` alone may run on a smaller machine than the one that refines.
  const bool knows_memory = command != "prepare" || context.options().max_memory;
  std::unique_ptr<PreparedJob> prepared;
  std::optional<JointOutline> joint;
  if (is_prepared) {
    prepared = open_prepared(context, std::move(inputs), Recheck::kAllRules);
    if (knows_memory) check_new_settings(context, *prepared, {});
  } else {
    try {
      prepared = prepare(context, std::move(inputs));
      if (knows_memory) check_memory(*prepared, context.capacities());
      if (prepared->job().joint) joint = outline_jointly(context, *prepared);
    } catch (Stopped& stopped) {
      stopped.folder_untouched = true;
      throw;
    }
    if (joint && command != "prepare")
      cluster.on_coordinator([&] { check_joint_memory(*prepared, *joint, context.capacities()); });
  }
  cluster.on_coordinator([&] {
    folder.claim(prepared->inputs, fresh);
    folder.tidy();
    folder.record_call(command, prepared->job(), context);
    store_outline(*prepared);
  });
  if (joint) store_outline(context, *prepared, *joint);
  warn_about_job(context, *prepared);
  return prepared;
}

/// `selection` is what the command will refine, if anything.
std::unique_ptr<PreparedJob> reopen(const Context& context, const RunFolder& folder,
                                    std::string_view command,
                                    const Selection* selection = nullptr) {
  const auto& overrides = context.options().overrides;
  Inputs inputs;
  stoppable_together(context, "reading", [&] {
    inputs = folder.load(overrides);
    if (inputs.job.joint && selection != nullptr && (selection->part || selection->only)) {
      throw InputError(fmt::format(
          "{} holds a joint run, whose subgames are one problem and cannot be refined in parts or "
          "by a job array: leave out {}, and start all its ranks together",
          folder.path().string(), selection->part ? "--part" : "--only"));
    }
  });
  auto prepared = open_prepared(context, std::move(inputs), Recheck::kOutline);
  if (!overrides.empty() && selection != nullptr)
    check_new_settings(context, *prepared, *selection);
  context.cluster().on_coordinator([&] {
    if (!overrides.empty()) folder.store_job(prepared->job());
    folder.record_call(command, prepared->job(), context);
    store_outline(*prepared);
  });
  if (!prepared->is_stored) warn_about_job(context, *prepared);
  return prepared;
}

RefineCounts refine_stage(const Context& context, const PreparedJob& prepared,
                          const Selection& selection, ActivityNote& note) {
  return prepared.job().joint ? refine_jointly(context, prepared, note)
                              : refine_subgames(context, prepared, selection, note);
}

}  // namespace

JobRequest read_request(const Context& context, const std::filesystem::path& job_file, Mode mode) {
  JobSpec job;
  context.cluster().together([&] {
    job = read_job_at(job_file, job_reading(context.options().overrides));
    if (!context.options().output.empty()) job.output = context.options().output;
    mode = mode_at(job_file, job, mode);
  });
  return {std::move(job), mode};
}

Inputs load_job(const Context& context, JobRequest request, Purpose purpose) try {
  choose_cut(context, request.job, request.mode, purpose);
  Inputs inputs;
  stoppable_together(context, "reading",
                     [&] { inputs = load_inputs(std::move(request.job), request.mode, purpose); });
  for (const std::string& warning : inputs.warnings) context.warn(warning);
  return inputs;
} catch (Stopped& stopped) {
  stopped.folder_untouched = true;
  throw;
}

Judgement check_job(const Context& context, JobRequest request) try {
  Inputs inputs = load_job(context, std::move(request), Purpose::kJudging);
  JobSpec job = inputs.job;
  job.output.clear();
  Judgement judgement = check_blueprint(context, std::move(inputs));
  judgement.job = std::move(job);
  return judgement;
} catch (const Stopped& stopped) {
  throw IncompleteError(fmt::format("{}, and a check keeps nothing to go on from", stopped.what()));
}

void preflight(const Context& context, const Inputs& inputs) {
  context.cluster().on_coordinator(
      [&] { RunFolder(inputs.job.output).check_claim(inputs, context.options().fresh); });
}

Forecast prepare_job(const Context& context, Inputs inputs) {
  const auto prepared = establish(context, std::move(inputs), "prepare");
  if (!prepared->job().joint) return forecast(*prepared, context.capacities());
  return forecast_jointly(*prepared, load_outline(context, *prepared), context.capacities());
}

RefineCounts refine_folder(const Context& context, const std::filesystem::path& folder,
                           const Selection& selection) {
  const auto prepared = reopen(context, RunFolder(folder), "refine", &selection);
  ActivityNote note(context, RunFolder(folder).work());
  return refine_stage(context, *prepared, selection, note);
}

Conclusion aggregate_folder(const Context& context, const std::filesystem::path& folder) {
  const auto prepared = reopen(context, RunFolder(folder), "aggregate");
  const ActivityNote note(context, RunFolder(folder).work());
  return aggregate(context, *prepared, 0);
}

Conclusion run_job(Context& context, Inputs inputs) {
  const bool is_solve = seeks_equilibrium(inputs.mode);
  const auto prepared = establish(context, std::move(inputs), is_solve ? "solve" : "run");
  ActivityNote note(context, RunFolder(prepared->job().output).work());
  std::int64_t refined_now = 0;
  try {
    refined_now = refine_stage(context, *prepared, {}, note).refined_now;
  } catch (const Stopped& stopped) {
    refined_now = stopped.refined_now;
    // A solve in one process that is stopped still says how far from equilibrium it is.
    const auto has_plan = [&] {
      std::size_t whole = 0;
      const std::size_t shards = prepared->outline.shards().size();
      while (whole < shards && take_stock(*prepared, whole).condition == Condition::kWhole) ++whole;
      return whole == shards;
    };
    if (!is_solve || prepared->job().joint || !context.cluster().on_coordinator(has_plan)) throw;
    context.disarm();
  }
  try {
    return aggregate(context, *prepared, refined_now);
  } catch (Stopped& stopped) {
    stopped.refined_now = refined_now;
    throw;
  }
}

HeldRun run_in_memory(const Context& context, Inputs inputs) {
  HeldRun run{prepare(context, std::move(inputs))};
  check_memory(*run.prepared, context.capacities());
  warn_about_job(context, *run.prepared);
  run.tables = run.prepared->job().joint ? refine_jointly_in_memory(context, *run.prepared)
                                         : refine_in_memory(context, *run.prepared);
  run.conclusion = aggregate_in_memory(context, *run.prepared, run.tables, run.result);
  return run;
}

}  // namespace efce
