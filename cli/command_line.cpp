// The life of the efce command: arguments, signals, ranks, and the one place where errors become
// messages and exit codes.
#include <algorithm>
#include <csignal>
#include <thread>

#include "cli/answers/answers.hpp"
#include "cli/commands.hpp"
#include "efce/efce.hpp"
#include "io/files/files.hpp"
#include "pipeline/ranks/launcher.hpp"
#include "pipeline/store/paths.hpp"

namespace efce {
namespace {

using cli::Console;
using cli::Ending;

std::atomic<bool> interrupted = false;

/// A second Ctrl-C does not wait for a clean stop.
void on_signal(int signal) {
  interrupted = true;
  if (signal == SIGINT) static_cast<void>(std::signal(SIGINT, SIG_DFL));
}

void catch_signals() {
  interrupted = false;
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1})
    static_cast<void>(std::signal(signal, on_signal));
}

/// Takes the file that EFCE_STOP_FILE names for a signal, as some launchers pass none on.
std::jthread watch_stop_file() {
  const char* name = std::getenv("EFCE_STOP_FILE");
  if (name == nullptr || *name == '\0') return {};
  return std::jthread([file = std::filesystem::path(name)](const std::stop_token& token) {
    for (; !token.stop_requested() && !interrupted;
         std::this_thread::sleep_for(std::chrono::milliseconds(200))) {
      if (is_present(file)) interrupted = true;
    }
  });
}

/// The Python package starts this program for its calls on several ranks, and says so.
void choose_terms() {
  const char* caller = std::getenv("EFCE_CALLER");
  if (caller != nullptr && std::string_view(caller) == "python") use_python_terms();
}

/// A batch script knows the job file, but not the folder that the file names.
void look_up_folder(cli::Arguments& arguments) {
  using enum cli::Command;
  const std::filesystem::path source = arguments.source;
  if (!arguments.is_one_of({kRefine, kAggregate, kStatus, kReport}) || !is_job_file(source)) return;
  if (!folder_at(source) && arguments.job.empty()) arguments.job = source;
  arguments.source = folder_named_by(source, arguments.options.overrides);
}

/// Tells how the command ended, and returns the exit code.
int announce(Ending ending, Console& console) {
  if (ending.failure) {
    if (!ending.answer) ending.answer.emplace();
    cli::add_failure(ending.answer->json, ending.failure);
  }
  const Failure unprinted = Failure::of([&] {
    if (!ending.answer) return;
    ending.is_summary ? console.summarise(*ending.answer) : console.answer(*ending.answer);
  });
  const Failure& failure = ending.failure ? ending.failure : unprinted;
  if (failure) console.messenger().error(failure);
  return failure.code;
}

Ending run_on(Cluster& cluster, const cli::Arguments& arguments,
              const std::vector<std::string>& words, Console& console) try {
  Context context(cluster, console.messenger(), arguments.options, &interrupted);
  return cli::carry_out(context, arguments, words, console);
} catch (...) {
  return {Failure::current()};
}

/// The coordinator alone speaks, before any rank exits: the launcher ends all at the first failure.
int run_on_all_ranks(const cli::Arguments& arguments, const std::vector<std::string>& words) {
  catch_signals();
  const auto warning = warning_if_alone();
  const Console::Style style{arguments.quiet, arguments.json, arguments.events};
  Cluster cluster([style](const Failure& lost_rank) {
    Console(style).messenger().error(lost_rank);
    std::_Exit(lost_rank.code);
  });
  Console console(style, cluster.is_coordinator());
  if (warning && cluster.size() == 1) console.messenger().warn(*warning);
  const std::jthread watcher = cluster.is_coordinator() ? watch_stop_file() : std::jthread();
  const Ending ending = run_on(cluster, arguments, words, console);
  const int code = announce(ending, console);
  if (cluster.leave(ending.failure.code != 0)) return code;
  if (!cluster.is_coordinator()) Console(style).messenger().error(ending.failure);
  cluster.abort(code);
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  const std::vector<std::string> words(argv, argv + argc);
  const bool is_first = launched_rank().value_or(0) == 0;
  // Past a limit on file size, a write then fails with its cause and does not end the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  choose_terms();
  try {
    cli::Arguments arguments =
        cli::parse_arguments({words.begin() + std::min(argc, 1), words.end()});
    look_up_folder(arguments);
    if (cli::runs_phases(arguments)) return run_on_all_ranks(arguments, words);
    if (!is_first) return 0;
    Console console(
        {arguments.quiet, arguments.json && !arguments.play.interactive, arguments.events});
    if (arguments.command == cli::Command::kPrint) {
      console.print(arguments.text);
      return 0;
    }
    Cluster alone;
    return announce(run_on(alone, arguments, words, console), console);
  } catch (...) {
    const Failure failure = Failure::current();
    // Every rank meets the same bad usage. The first one's exit code becomes the launcher's.
    if (!is_first && failure.code == InputError::kExitCode) return 0;
    Console console({.json = std::ranges::count(words, "--json") > 0,
                     .events = std::ranges::count(words, "--events") > 0});
    return announce({failure}, console);
  }
}

}  // namespace efce
