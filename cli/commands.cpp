#include "cli/commands.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <malloc.h>

#include "cli/answers/answers.hpp"
#include "cli/phases.hpp"
#include "cli/play/play.hpp"
#include "cli/sweep.hpp"
#include "cli/values.hpp"
#include "io/files/files.hpp"
#include "io/text/message.hpp"
#include "io/text/terms.hpp"
#include "pipeline/ranks/stage.hpp"
#include "pipeline/results/compare.hpp"
#include "pipeline/results/report.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/store/paths.hpp"

namespace efce::cli {
namespace {

namespace fs = std::filesystem;

/// Left to itself, glibc keeps freed arrays of up to 32 MB, which adds a quarter to a rank's peak.
void return_large_arrays() {
#ifdef __GLIBC__
  constexpr int kLarge = 3'000'000;
  mallopt(M_MMAP_THRESHOLD, kLarge);
  mallopt(M_TRIM_THRESHOLD, 8 * kLarge);
#endif
}

Answer query(const Context& context, const Arguments& arguments) {
  const auto& [pair, history, subgame, worst] = arguments.query;
  if (std::ranges::count(std::array{!!pair, !!history, !!subgame, !!worst}, true) != 1) {
    throw InputError("query takes one of --pair, --history, --subgame and --worst");
  }
  if (pair) return describe(query_pair(arguments.source, *pair));
  if (history) return describe(query_history(context, arguments.source, *history));
  if (subgame) return describe(query_subgame(arguments.source, *subgame));
  return describe(query_worst(context, arguments.source, *worst));
}

Answer wrote(const std::vector<std::string>& files) {
  Answer answer{Json::object({{"written", Json::array(files)}})};
  for (const std::string& file : files) {
    // What goes to a pipe or a device is not to be mixed with words about it.
    if (std::error_code ignored; !file.starts_with("/dev/") && fs::is_regular_file(file, ignored))
      answer.text += fact("Wrote", file);
  }
  return answer;
}

Answer export_all(const Context& context, const Arguments& arguments) {
  const std::vector<fs::path> files = arguments.exports.files();
  if (files.empty()) {
    throw InputError(
        "export takes one or more of --game, --plan, --strategy, --blueprint, --behaviour, "
        "--subgames, --mixture and --mps");
  }
  const auto [kept, factor] = export_files(context, arguments.source, arguments.exports);
  Answer answer = wrote({files.begin(), files.end()});
  if (!kept.empty())
    answer.json.set("kept", Json::array(kept, [](const fs::path& file) { return file.string(); }));
  if (factor) {
    answer.json.set("factor", *factor);
    // The file states the factor too, which is all that a pipe gets.
    if (!answer.text.empty())
      answer.text += fact(
          "Factor", fmt::format("{0}: the welfare is minus the optimum, divided by {0}", *factor));
  }
  return answer;
}

Ending show_status(const Context& context, const Arguments& arguments) {
  const fs::path& folder = arguments.source;
  Ending ending;
  if (SweepFolder(folder).is_sweep()) {
    const SweepStatus status = read_sweep_status(folder);
    ending = {status.damage, describe(status)};
  } else {
    const Status status = read_status(folder);
    ending = {status.damage, describe(status, folder)};
  }
  ending.is_summary = static_cast<bool>(ending.failure);
  if (arguments.job.empty() && context.options().overrides.empty()) return ending;
  const fs::path job = arguments.job.empty() ? folder : arguments.job;
  const std::string differences = compare_with_folder(job, context.options().overrides, folder);
  if (!differences.empty()) {
    context.warn(fmt::format("{} holds another job than {}: {}", folder.string(),
                             (arguments.job.empty() ? job / "job.yaml" : job).string(),
                             differences));
  }
  return ending;
}

Ending compare(const Context& context, const Arguments& arguments) {
  const std::vector<fs::path> sources(arguments.compared.begin(), arguments.compared.end());
  const Comparison comparison = compare_runs(sources);
  Ending ending{.answer = describe(comparison, sources.size() > 1 || comparison.keys.empty()),
                .is_summary = !arguments.csv.empty()};
  for (const ComparedRun& run : comparison.runs) {
    if (run.state == "damaged") {
      ending.failure = {ErrorKind::kDamaged, run.error};
    } else if (!run.error.empty()) {
      context.warn(fmt::format("{} failed: {}", run.folder.string(), run.error));
    }
  }
  if (arguments.csv.empty()) return ending;
  export_comparison(arguments.csv, comparison, sources);
  const Answer written = wrote({arguments.csv});
  ending.answer->json.set("written", written.json["written"]);
  ending.answer->text = written.text.empty() ? "" : ending.answer->text + "\n" + written.text;
  return ending;
}

Answer check_game_of(const Context& context, const Arguments& arguments) {
  const JobSpec job = read_job_at(arguments.source, job_reading(context.options().overrides));
  std::vector<std::string> warnings;
  const auto game = load_game(job.game, &warnings);
  for (const std::string& warning : warnings) context.warn(warning);
  try {
    const std::int64_t nodes = check_game(*game);
    return {Json::object({{"nodes", nodes}}),
            fact("Game", fmt::format("{} keeps every promise at its {} nodes", job.game.name,
                                     count_text(nodes)))};
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: in the game '{}', {}", job.file.string(), job.game.name, error.what()));
  }
}

void init(const Arguments& arguments, Console& console) {
  const std::string text = job_template(arguments.game, job_reading().methods);
  if (arguments.source == "-") return console.answer({Json::object({{"job", text}}), text});
  const fs::path file = arguments.source.empty() ? "job.yaml" : arguments.source;
  if (std::error_code ignored; fs::exists(fs::symlink_status(file, ignored))) {
    throw InputError(fmt::format("{} exists already: name another file", file.string()));
  }
  write_file(file, text);
  Answer answer = wrote({file});
  answer.text += fact("Next", "efce run " + shell_word(file.string()));
  console.summarise(answer);
}

Ending run_reader(const Context& context, const Arguments& arguments, Console& console) {
  using enum Command;
  const Command command = arguments.command;
  if (arguments.is_one_of({kQuery, kExport, kPlay})) warn_if_unsafe(context, arguments.source);
  const auto about_plan = [&](Answer answer) {
    if (const auto mediator = mediator_at(arguments.source)) name_mediator(*mediator, answer);
    return answer;
  };
  if (command == kQuery) console.answer(about_plan(query(context, arguments)));
  if (command == kStatus) return show_status(context, arguments);
  if (command == kCompare) return compare(context, arguments);
  if (command == kExport) console.summarise(about_plan(export_all(context, arguments)));
  if (command == kReport) console.summarise(wrote({write_report_in(context, arguments.source)}));
  if (command == kPlay) play(context, arguments, console);
  if (command == kInit) init(arguments, console);
  if (command == kCheckGame) console.summarise(check_game_of(context, arguments));
  return {};
}

std::string resuming_command(const std::vector<std::string>& words, bool keeps_fresh, int ranks) {
  std::string command = ranks > 1 ? fmt::format("mpirun -np {}", ranks) : "";
  for (const std::string& word : words) {
    if (word != "--fresh" || keeps_fresh)
      command += (command.empty() ? "" : " ") + shell_word(word);
  }
  return command;
}

/// Tells a program what is known of a run that has no summary.
Answer describe_unfinished(const fs::path& folder, std::int64_t refined_now) {
  if (SweepFolder(folder).is_sweep()) {
    Answer answer;
    static_cast<void>(Failure::of([&] { answer.json = describe(read_sweep_status(folder)).json; }));
    return answer;
  }
  Status status;
  static_cast<void>(Failure::of([&] { status = read_status(folder); }));
  status.summary.reset();
  Json json = describe(status, folder).json;
  if (status.game) json.set("subgames", json["subgames"].set("refined_now", refined_now));
  return {json};
}

}  // namespace

bool runs_phases(const Arguments& arguments) {
  using enum Command;
  return arguments.is_one_of({kRun, kPrepare, kRefine, kAggregate, kSolve, kCheck, kCuts});
}

Ending carry_out(Context& context, const Arguments& arguments,
                 const std::vector<std::string>& words, Console& console) {
  return_large_arrays();
  if (!runs_phases(arguments)) return run_reader(context, arguments, console);
  fs::path folder;
  Ending ending;
  std::int64_t refined_now = 0;
  try {
    const auto sweep = find_sweep_at(context, arguments.source);
    if (!sweep) return run_phases(context, arguments, nullptr, folder);
    folder = sweep->folder.path();
    return run_sweep_phases(context, arguments, *sweep);
  } catch (const Stopped& stopped) {
    if (stopped.folder_untouched) folder.clear();
    refined_now = stopped.refined_now;
    ending.failure = Failure::current();
    if (terms().has_command_line) {
      ending.failure.message +=
          "; nothing finished is lost. To go on:\n  " +
          resuming_command(words, stopped.folder_untouched, context.cluster().size());
    }
  } catch (const InputError&) {
    return {Failure::current()};
  } catch (...) {
    ending.failure = Failure::current();
  }
  if (arguments.json && context.cluster().is_coordinator())
    ending.answer = describe_unfinished(folder, refined_now);
  return ending;
}

}  // namespace efce::cli
