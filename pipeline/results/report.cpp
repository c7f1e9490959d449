#include "pipeline/results/report.hpp"

#include <algorithm>
#include <locale>

#include "efce/version.hpp"
#include "io/files/files.hpp"
#include "io/report/report.hpp"
#include "pipeline/results/compare.hpp"
#include "pipeline/results/lines.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/results/types.hpp"
#include "pipeline/store/folder.hpp"
#include "pipeline/store/sweep_folder.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

std::string folder_name(const fs::path& folder) {
  return fs::weakly_canonical(folder / "run").parent_path().filename();
}

/// The title in the game's file, or else its name in the job.
std::string game_title(const fs::path& folder, const Json& job) {
  std::string title = job["game"]["name"].text();
  if (job["game"]["path"].string()) {
    title = title_in_file(folder, job);
  } else if (!title.empty()) {
    title.front() = std::toupper(title.front(), std::locale::classic());
  }
  return title.empty() ? "An untitled game" : title;
}

/// The traces of the searches that took the longest. The simplex method has no iterates to show.
std::vector<SubgameTrace> slowest_traces(const ResultReader& result) {
  constexpr std::size_t kTraces = 6;
  std::vector<SubgameRecord> records = result.searches();
  std::erase_if(records, [](const SubgameRecord& record) { return record.method == "clp"; });
  std::ranges::stable_sort(records, std::greater{}, &SubgameRecord::seconds);
  records.resize(std::min(kTraces, records.size()));
  std::vector<SubgameTrace> traces;
  traces.reserve(records.size());
  for (const SubgameRecord& record : records)
    traces.push_back({record.subgame, result.trace(record.subgame)});
  return traces;
}

/// Fills in what the report shows of the advice. The rest of it needs no game, and this program may
/// not know the run's.
void add_advice(const Context& context, const fs::path& folder, Report& report) try {
  constexpr std::size_t kLines = 10;
  // Reading this many entries takes a few seconds.
  constexpr std::int64_t kMostEntries = 150'000'000;
  const auto prepared = prepared_job_at(context, folder);
  const TableSource tables = stored_tables(*prepared);
  report.lines = find_likeliest_lines(*prepared, tables, kLines, kMostEntries);
  const GameSize& game = report.summary.game;
  if (shows_types(game) && game.plan_entries <= kMostEntries)
    report.by_type = arrange_by_type(prepared->cut.game(), strategies_of(*prepared, tables));
} catch (const Error& error) {
  context.warn(std::string("the report shows no lines of play: ") + error.what());
}

fs::path write_run_report(const Context& context, const RunFolder& run) {
  const ResultReader result = run.result();
  const Json job = resolved_job_of(result);
  const SolverSettings solver = result.solver();
  Report report{.name = folder_name(run.path()),
                .game = game_title(run.path(), job),
                .version = kVersion,
                .job = result.job(),
                .resolved_job = job,
                .mode = with_objective(run.identity().mode, solver.objective),
                .solution_concept = result.solution_concept(),
                .weights = solver.weights,
                .summary = result.summary(),
                .subgames = result.subgames(),
                .traces = slowest_traces(result)};
  add_advice(context, run.path(), report);
  write_file(run.report(), [&](std::ostream& out) { write_report(out, report); });
  return run.report();
}

fs::path write_sweep_report(const SweepFolder& sweep) {
  SweepReport report{.name = folder_name(sweep.path()),
                     .version = kVersion,
                     .swept = sweep.combinations().front().values.keys(),
                     .comparison = compare_runs(std::array{sweep.path()})};
  const auto has_job = [](const ComparedRun& run) { return run.job.size() > 0; };
  const auto& runs = report.comparison.runs;
  const auto first = std::ranges::find_if(runs, has_job);
  const bool is_one_game = std::ranges::none_of(report.comparison.keys, [](const std::string& key) {
    return key == "game" || key == "game.name" || key == "game.path";
  });
  if (is_one_game)
    report.game =
        first == runs.end() ? "No run has started" : game_title(first->folder, first->job);
  write_file(sweep.report(), [&](std::ostream& out) { write_report(out, report); });
  return sweep.report();
}

}  // namespace

fs::path write_report_in(const Context& context, const fs::path& folder) {
  const SweepFolder sweep(folder);
  return sweep.is_sweep() ? write_sweep_report(sweep)
                          : write_run_report(context, RunFolder(folder));
}

}  // namespace efce
