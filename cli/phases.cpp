#include "cli/phases.hpp"

#include <fmt/format.h>

#include "cli/answers/answers.hpp"
#include "io/text/message.hpp"
#include "pipeline/ranks/stage.hpp"
#include "pipeline/run.hpp"
#include "pipeline/store/paths.hpp"

namespace efce::cli {
namespace {

namespace fs = std::filesystem;

/// An answer that `--quiet` does not silence.
Ending answered(Answer answer) { return {.answer = std::move(answer), .is_summary = false}; }

Answer describe_refining(const RefineCounts& counts) {
  return {
      Json::object({{"subgames", Json::object({{"selected", counts.selected},
                                               {"refined_now", counts.refined_now}})}}),
      fact("Subgames", fmt::format("{} refined now; {} done before", count_text(counts.refined_now),
                                   count_text(counts.selected - counts.refined_now)))};
}

}  // namespace

Ending run_phases(Context& context, const Arguments& arguments, const JobSpec* job,
                  fs::path& folder) {
  const Command command = arguments.command;
  if (command == Command::kRefine) {
    folder = arguments.source;
    return {{}, describe_refining(refine_folder(context, folder, arguments.selection))};
  }
  if (command == Command::kAggregate) {
    const Conclusion conclusion = aggregate_folder(context, folder = arguments.source);
    return {conclusion.failure, describe(conclusion, folder)};
  }
  if (arguments.selection.part) {
    throw InputError(
        "--part shares out the runs of a sweep, and this job is none: to share its subgames, "
        "prepare it and give --part to `efce refine`");
  }

  const Mode asked = command == Command::kSolve ? Mode::kSolve : Mode::kRefine;
  JobRequest request =
      job != nullptr ? JobRequest{*job, asked} : read_request(context, arguments.source, asked);
  if (command == Command::kCuts) return answered(describe(list_cuts(context, request.job)));
  if (command == Command::kCheck) {
    if (job == nullptr && folder_at(arguments.source)) {
      context.warn(
          "this judges the blueprint that the run started from. For its result, check a job with "
          "`blueprint: {kind: run, path: ...}`");
    }
    return answered(describe(check_job(context, std::move(request))));
  }
  Inputs inputs = load_job(context, std::move(request));
  if (arguments.dry_run)
    return answered(describe(dry_run(context, std::move(inputs), arguments.ranks)));
  if (arguments.preflight) {
    preflight(context, inputs);
    return {{}, describe_start(inputs.job)};
  }
  folder = inputs.job.output;
  if (command == Command::kPrepare) {
    Answer answer = describe(prepare_folder(context, std::move(inputs)));
    answer.json.set("output", folder.string());
    answer.text += fact("Next", "efce refine " + shell_word(folder.string()));
    return {{}, answer};
  }
  const Conclusion conclusion = run_in_folder(context, std::move(inputs));
  return {conclusion.failure, describe(conclusion, folder)};
}

}  // namespace efce::cli
