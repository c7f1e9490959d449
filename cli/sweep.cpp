#include "cli/sweep.hpp"

#include <fmt/format.h>

#include "cli/answers/answers.hpp"
#include "cli/phases.hpp"
#include "io/text/message.hpp"
#include "pipeline/results/compare.hpp"

namespace efce::cli {
namespace {

/// The arguments as they are for one task, unless the task has nothing to do.
std::optional<Arguments> arguments_for(Arguments arguments, const SweepTask& task,
                                       const JobSpec& job) {
  const std::optional<Selection> share =
      task.part ? refiner_of(job).share_of(*task.part) : Selection();
  if (!share) return {};
  arguments.source = job.output;
  arguments.selection = *share;
  return arguments;
}

/// What the runs have in common, and then each run's own answer.
Json sweep_json(const SweepSource& source, const std::vector<std::optional<Answer>>& answers,
                const SweepOutcome& outcome, bool validates) {
  std::vector<Json> runs;
  for (const auto index : indices(answers.size())) {
    const Failure& failure = outcome.failures[index];
    if (!answers[index] && !failure) continue;
    const Combination& combination = source.combinations[index];
    runs.push_back(as_run_of_sweep(answers[index].value_or(Answer()).json,
                                   source.folder.folder_of(combination), combination, failure));
  }
  return sweep_json_of(source.folder.path(), runs, validates);
}

}  // namespace

Ending run_sweep_phases(const Context& context, const Arguments& arguments,
                        const SweepSource& source) {
  using enum Command;
  if (arguments.selection.only)
    throw InputError("--only names the subgames of one run, and this is a sweep: name its folder");
  const Mode mode = arguments.command == kSolve ? Mode::kSolve : Mode::kRefine;
  if (arguments.preflight && source.jobs) preflight(context, *source.jobs, mode);
  const bool writes =
      !arguments.dry_run && !arguments.preflight && !arguments.is_one_of({kCheck, kCuts});
  const bool validates = writes && arguments.is_one_of({kRun, kSolve, kAggregate});

  std::vector<std::optional<Answer>> answers(source.combinations.size());
  Ending ending;
  const auto work = [&](Context& own, const SweepTask& task, const JobSpec& job) {
    const std::optional<Arguments> for_task = arguments_for(arguments, task, job);
    if (!for_task) return Failure();
    std::filesystem::path folder;
    const Ending one = run_phases(own, *for_task, source.jobs ? &job : nullptr, folder);
    answers[task.combination] = one.answer;
    ending.is_summary = one.is_summary;
    return one.failure;
  };
  const std::vector<SweepTask> tasks =
      tasks_of_part(answers.size(), arguments.selection.part.value_or(Selection::Part()),
                    /*splits_runs=*/arguments.command == kRefine);
  const SweepOutcome outcome = run_sweep(context, source, {tasks, mode, writes, work});
  ending.failure = outcome.failure;
  if (!context.cluster().is_coordinator()) return ending;

  const std::filesystem::path& folder = source.folder.path();
  Answer& answer = ending.answer.emplace(Answer{sweep_json(source, answers, outcome, validates)});
  if (validates) {
    answer.text = describe(compare_runs(std::array{folder}), /*names_folders=*/false).text + "\n" +
                  fact("Results", folder.string());
  } else if (writes && arguments.command == kPrepare) {
    const auto prepared = std::ranges::count_if(answers, [](const auto& one) { return !!one; });
    answer.text = fact("Runs", fmt::format("{} of {} prepared", prepared, answers.size())) +
                  fact("Next", "efce refine " + shell_word(folder.string()));
  } else {
    for (const auto index : indices(answers.size())) {
      if (const auto& one = answers[index]) {
        answer.text += (answer.text.empty() ? "" : "\n") +
                       fact("Run", source.combinations[index].name) + one->text;
      }
    }
  }
  return ending;
}

}  // namespace efce::cli
