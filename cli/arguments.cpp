#include "cli/arguments.hpp"

#include <algorithm>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "cli/completion.hpp"
#include "cli/values.hpp"
#include "efce/version.hpp"
#include "io/text/message.hpp"
#include "pipeline/play/online_plan.hpp"

namespace efce::cli {
namespace {

using Text = const std::string&;

constexpr int kMostRanks = 100'000;

constexpr const char* kAbout =
    "efce refines a mediator's plan for a game, subgame by subgame, for more welfare\n"
    "and with no new reason for any player to disobey.\n";
constexpr const char* kFooter = R"(Examples:
  efce init job.yaml
  mpirun -np 2 efce run job.yaml
  efce query runs/job --history "p0 p0 s1 s2"

`efce COMMAND --help` says more. Exit codes: 0 done, 1 validation failed, 2 bad usage or input,
3 incomplete (run again to go on), 4 the system failed.)";

/// Declares the commands, each of which fills in the same `Arguments`.
class Parser {
 public:
  Parser() {
    app_.footer(kFooter);
    app_.set_version_flag("--version", fmt::format("efce {}", kVersion));
    app_.require_subcommand(0, 1);
    add_phases();
    add_readers();
    add_play();
    add_helpers();
  }

  Arguments parse(std::vector<std::string> words) {
    check_command(words);
    std::ranges::reverse(words);
    try {
      app_.parse(words);
    } catch (const CLI::CallForVersion& version) {
      return {.text = std::string(version.what()) + "\n"};
    } catch (const CLI::Success&) {
      return {.text = app_.help()};
    } catch (const CLI::ExtrasError&) {
      refuse_usage(excerpt(app_.remaining(true).at(0)) + " is not expected here");
    } catch (const CLI::ParseError& error) {
      refuse_usage(error.what());
    }
    if (app_.got_subcommand("completion")) return {.text = completion_script(shell_, list_flags())};
    return arguments_;
  }

 private:
  [[noreturn]] void refuse_usage(Text cause) const {
    const auto used = app_.get_subcommands();
    throw InputError(fmt::format("{}; see `efce {}--help`", cause,
                                 used.empty() ? "" : used.front()->get_name() + " "));
  }

  void check_command(const std::vector<std::string>& words) const {
    std::string names;
    for (const auto& [command, flags] : list_flags()) {
      if (!words.empty() && words.front() == command) return;
      names += (names.empty() ? "" : ", ") + command;
    }
    if (!words.empty() &&
        (words.front() == "--help" || words.front() == "-h" || words.front() == "--version"))
      return;
    throw InputError(fmt::format(
        "{}: the commands are {}; see `efce --help`",
        words.empty() ? "no command is given" : excerpt(words.front()) + " is not a command",
        names));
  }

  [[nodiscard]] std::vector<CommandFlags> list_flags() const {
    std::vector<CommandFlags> commands;
    for (const CLI::App* command : app_.get_subcommands([](const CLI::App*) { return true; })) {
      commands.push_back({command->get_name()});
      for (const CLI::Option* option : command->get_options()) {
        for (Text name : option->get_lnames()) commands.back().flags.push_back("--" + name);
      }
    }
    return commands;
  }

  /// Starts a command, to which the calls that follow add.
  void command(Command kind, Text name, Text about, Text source, Text source_help, Text examples) {
    command_ = app_.add_subcommand(name, about);
    command_->callback([this, kind] { arguments_.command = kind; });
    command_->footer("Examples:\n" + examples);
    if (kind == Command::kCompare) {
      command_->add_option(source, arguments_.compared, source_help)->type_name("")->required();
    } else {
      value(source, "", source_help, [this](Text path) {
        arguments_.source = path;
      })->required(kind != Command::kInit);
    }
    command_->add_flag("--json", arguments_.json, "Print one JSON object and nothing else");
    command_->add_flag("--events", arguments_.events,
                       "Print progress, warnings and the error as JSON lines");
    command_->add_flag("-q,--quiet", arguments_.quiet, "Print no progress and no summary");
  }

  CLI::Option* value(Text name, Text form, Text help, const std::function<void(Text)>& take) {
    return command_->add_option_function<std::string>(name, take, help)->type_name(form);
  }

  template <typename Target>
  CLI::Option* count(Text name, Text help, Target& target, std::int64_t least,
                     std::int64_t most = INT64_MAX) {
    return value(name, "N", help,
                 [=, &target](Text text) { target = parse_count(name, text, least, most); });
  }

  CLI::Option* file(Text name, Text form, Text help, std::filesystem::path& target) {
    return value(name, form, help, [name, &target](Text path) {
      if (path.empty()) throw InputError(name + ": the path is empty");
      target = path;
    });
  }

  void add_overrides() {
    command_
        ->add_option("--set", arguments_.options.overrides, "Change a key of the job; repeatable")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
  }

  void add_work_flags() {
    Options& options = arguments_.options;
    add_overrides();
    count("--threads", "Threads of each rank (default: its share of the cores)", options.threads, 1,
          kMostThreads);
    value("--max-memory", "SIZE", "Memory of each rank, such as 8G",
          [&](Text text) { options.max_memory = parse_memory(text); });
  }

  void add_phase_flags(bool takes_job) {
    Options& options = arguments_.options;
    add_work_flags();
    value("--max-time", "TIME", "Stop cleanly after 90 (minutes), 1:30:00 or 2-12 (days-hours)",
          [&](Text text) { options.max_seconds = parse_duration(text); });
    if (!takes_job) return;
    file("--output", "DIR", "The run folder (default: as the job says)", options.output);
    command_->add_flag("--fresh", options.fresh, "Discard what the run folder holds");
    auto* dry_run = command_->add_flag("--dry-run", arguments_.dry_run,
                                       "Print sizes, memory and disk, and write nothing");
    count("--ranks", "Forecast for this many ranks (default: those that it runs on)",
          arguments_.ranks, 1, kMostRanks)
        ->needs(dry_run);
    command_
        ->add_flag("--preflight", arguments_.preflight,
                   "Check the job, its inputs and its run folder quickly, and write nothing")
        ->excludes(dry_run);
  }

  CLI::Option* add_part(Text help) {
    return value("--part", "K/N", help,
                 [this](Text text) { arguments_.selection.part = parse_part(text); });
  }

  void add_phases() {
    constexpr const char* kSweepPart = "Of a sweep: part K, from 0, of N parts of its runs";
    command(Command::kRun, "run", "Prepare, refine and validate a job, doing only what is missing",
            "JOB", "The job file, or a run folder to go on in",
            "  efce run job.yaml --dry-run\n  mpirun -np 2 efce run job.yaml --set "
            "solver.tolerance=1e-3");
    add_phase_flags(true);
    add_part(kSweepPart);
    command(Command::kPrepare, "prepare", "Cut the game and compute the safety bounds", "JOB",
            "The job file", "  efce prepare job.yaml --output runs/first");
    add_phase_flags(true);
    command(Command::kRefine, "refine", "Refine the subgames of a prepared run", "DIR",
            "The run folder",
            "  efce refine runs/first --only 0,3,7-9\n  efce refine runs/first --part 0/4");
    add_phase_flags(false);
    Selection& selection = arguments_.selection;
    auto* only = value("--only", "LIST", "These subgames",
                       [&](Text text) { selection.only = parse_subgames(text); });
    add_part("Part K, from 0, of N parts of equal size")->excludes(only);
    command(Command::kAggregate, "aggregate",
            "Validate the whole plan afresh, and write the result", "DIR", "The run folder",
            "  efce aggregate runs/first --json");
    add_phase_flags(false);
    command(Command::kSolve, "solve", "Find the best equilibrium of the whole game", "JOB",
            "The job file, whose cut is ignored unless it is joint",
            "  efce solve job.yaml --output runs/optimum\n"
            "  mpirun -np 8 efce solve job.yaml --set subgames.joint=true");
    add_phase_flags(true);
    add_part(kSweepPart);
    command(Command::kCheck, "check",
            "Say what a blueprint pays and whether it is an equilibrium, and write nothing", "JOB",
            "The job file, which needs no cut",
            "  efce check job.yaml\n  efce check job.yaml --set safety.concept=nfcce --json");
    add_phase_flags(false);
    command(Command::kCuts, "cuts", "List the subgames, the trunk and the memory at each depth",
            "JOB", "The job file, whose cut is ignored", "  efce cuts job.yaml");
    add_phase_flags(false);
  }

  void add_readers() {
    command(Command::kStatus, "status", "Show how far a run or a sweep has come", "DIR",
            "Its folder", "  efce status runs/first");
    value("--job", "JOB", "Warn if the folder holds other settings than this job file",
          [this](Text path) { arguments_.job = path; });
    add_overrides();

    command(Command::kCompare, "compare", "Set runs side by side", "DIR",
            "Folders of runs or of sweeps",
            "  efce compare runs/first runs/optimum\n  efce compare runs/sweep --csv sweep.csv");
    file("--csv", "F.csv", "Write the whole table", arguments_.csv);

    command(Command::kQuery, "query", "Look something up in a result", "DIR", "The run folder",
            "  efce query runs/first --pair 1:2,1:3\n  efce query runs/first --history \"p0 p0 s1 "
            "s2\"\n"
            "  efce query runs/first --worst 10 --json");
    Arguments::Query& query = arguments_.query;
    value("--pair", "I:A,I:A,...", "The entry of a sequence of each player",
          [&](Text text) { query.pair = parse_pair(text); });
    value("--history", "MOVES", "The advice after these moves",
          [&](Text text) { query.history = parse_history(text); });
    count("--subgame", "One subgame's figures", query.subgame, 0);
    count("--worst", "The triggers with the most excess", query.worst, 1);
    add_work_flags();

    command(Command::kExport, "export", "Write a game, a plan, a table or an LP for other tools",
            "SOURCE", "A run folder or a job file",
            "  efce export runs/first --plan plan.csv --subgames subgames.csv\n"
            "  efce export runs/first --mps first.mps --subgame 0\n  efce export job.yaml "
            "--behaviour blueprint.csv");
    Exports& exports = arguments_.exports;
    auto* game = file("--game", "F.efg", "The game, in Gambit's format", exports.game);
    command_
        ->add_flag("--renumber", exports.renumber,
                   "Number its infosets from 1 without gaps, as OpenSpiel needs")
        ->needs(game);
    file("--plan", "F.csv", "Every entry of the refined plan", exports.plan);
    file("--strategy", "F.csv", "The refined advice at each infoset, with its labels",
         exports.strategy);
    file("--blueprint", "F.csv", "Every entry of the blueprint", exports.blueprint);
    file("--behaviour", "F.csv", "The blueprint as a labelled table of strategies",
         exports.behaviour);
    file("--subgames", "F.csv", "A row for each subgame", exports.subgames);
    file("--mixture", "F.csv", "The plan as a lottery over pure profiles", exports.mixture);
    auto* mps = file("--mps", "F.mps", "One subgame's linear program", exports.mps);
    mps->needs(count("--subgame", "The subgame for --mps", exports.subgame, 0)->needs(mps));
    command_
        ->add_flag("--scaled", exports.scaled, "Scale it to numbers near 1, and state the factor")
        ->needs(mps);
    add_work_flags();

    command(Command::kReport, "report", "Write report.html about a run or a sweep", "DIR",
            "Its folder", "  efce report runs/first");
  }

  void add_play() {
    command(Command::kPlay, "play", "Act as the mediator", "SOURCE",
            "A run folder, or a job file to solve subgames as play enters them",
            "  efce play runs/first --games 100000 --seed 7\n  efce play runs/first --games 100000 "
            "--deviator 1\n"
            "  efce play job.yaml --interactive --max-seconds 0.1");
    Arguments::Play& play = arguments_.play;
    count("--games", "Games to play (default: 1, or until input ends if interactive)", play.games,
          1);
    count("--seed", "Seeds the advice (default: 1)", play.seed, 0);
    auto* deviator = value(
        "--deviator", "PLAYER", "This player disobeys in the best way",
        [&](Text text) { play.deviator = parse_count("--deviator", text, 1, kMaxPlayers) - 1; });
    command_
        ->add_flag("--interactive", play.interactive,
                   "Play move by move: in words on a terminal, or else as JSON lines")
        ->excludes(deviator);
    add_work_flags();
    // Flags take effect in this order, so this one wins over a `--set` of the same key.
    value("--max-seconds", "SECONDS",
          "The longest that a move waits for its subgame to be resolved", [&](Text text) {
            arguments_.options.overrides.push_back(
                budget_setting(parse_seconds("--max-seconds", text)));
          });
  }

  void add_helpers() {
    command(Command::kInit, "init", "Write a commented job file to start from", "FILE",
            "The file (default: job.yaml), or - to print it",
            "  efce init\n  efce init smuggling.yaml --game sheriff");
    value("--game", "NAME", "battleship (the default), sheriff, goofspiel, kuhn, trade, efg or nfg",
          [&](Text name) { arguments_.game = name; });

    command(Command::kCheckGame, "check-game",
            "Check that a game of your own keeps the promises of its interface", "JOB",
            "The job file", "  efce check-game job.yaml");
    add_overrides();

    command_ = app_.add_subcommand("completion", "Print a completion script for a shell");
    command_->footer("Examples:\n  source <(efce completion bash)");
    command_->add_option("SHELL", shell_, "The shell (default: bash)")
        ->check(CLI::IsMember({"bash", "zsh", "fish"}));
  }

  CLI::App app_{kAbout, "efce"};
  CLI::App* command_ = nullptr;
  Arguments arguments_;
  std::string shell_ = "bash";
};

}  // namespace

Arguments parse_arguments(std::vector<std::string> words) {
  return Parser().parse(std::move(words));
}

}  // namespace efce::cli
