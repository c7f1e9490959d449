#include "pipeline/results/export.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "io/blueprint_csv.hpp"
#include "io/efg.hpp"
#include "io/files.hpp"
#include "io/mps.hpp"
#include "io/report/report.hpp"
#include "io/subgames_csv.hpp"
#include "pipeline/play/plan.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/run/folder.hpp"
#include "pipeline/stages/resolve.hpp"
#include "solvers/lp/lp.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

/// Calls `visit(region, table)` for the trunk and then each subgame.
template <typename Visit>
void for_each_table(const Cut& cut, const Blueprint& blueprint, const TableSource& tables,
                    const Visit& visit) {
  visit(cut.trunk().region(), blueprint.table(cut.trunk().region()));
  for (const auto subgame : indices(cut.subgame_count())) {
    const Region region = cut.subgame(subgame);
    visit(region, tables(subgame, region));
  }
}

void export_plan(const fs::path& file, const Study& study, const TableSource& tables) {
  write_file(file, [&](std::ostream& out) {
    write_plan_header(out);
    for_each_table(
        study.cut, *study.inputs.blueprint, tables, [&](const Region& region, const Table& table) {
          region.for_each_entry([&](const PerPlayer<Sequence>& pair, Entry entry) {
            if (entry >= region.layout.own_entries()) return;
            write_plan_row(out, {{region.trees[0].name(pair[0]), region.trees[1].name(pair[1])},
                                 table[entry]});
          });
        });
  });
}

/// Each player's own strategy. Of a correlated blueprint, that is what is left without the
/// correlation.
Behaviour behaviour_of(const Inputs& inputs) {
  const Blueprint& blueprint = *inputs.blueprint;
  const auto* product = dynamic_cast<const ProductBlueprint*>(&blueprint);
  const auto tables = [&](std::size_t /*subgame*/, const Region& region) {
    return blueprint.table(region);
  };
  const Cut cut = Cut::of(*inputs.game, inputs.depth());
  blueprint.check(cut);
  Behaviour behaviour;
  for_each_table(cut, blueprint, tables, [&](const Region& region, const Table& table) {
    for (const Player player : {0, 1}) {
      for (const Infoset infoset : region.trees[player].infosets_below(kEmptySequence)) {
        const InfosetRecord& record = region.trees[player][infoset];
        const double whole = table[region.entry(player, record.parent, kEmptySequence)];
        std::vector<double> shares;
        for (const Sequence sequence : record.sequences()) {
          shares.push_back(whole > 0 ? table[region.entry(player, sequence, kEmptySequence)] / whole
                                     : 1.0 / record.actions);
        }
        behaviour[player][record.number] =
            product != nullptr ? product->strategy(player, record) : shares;
      }
    }
  });
  return behaviour;
}

/// A job may name the very file that this is to be the first draft of, and need not have a cut.
void export_behaviour(const fs::path& file, Job job) {
  std::error_code ignored;
  if (job.blueprint.kind == BlueprintKind::kBehaviour && !fs::exists(job.blueprint.path, ignored))
    job.blueprint = {};
  job.depth = job.depth.value_or(0);
  const Inputs inputs = load_inputs(std::move(job), /*whole_game=*/false);
  const Behaviour behaviour = behaviour_of(inputs);
  write_file(file, [&](std::ostream& out) {
    write_behaviour(out, list_infosets(*inputs.game), behaviour);
  });
}

void export_mps(const fs::path& file, const Study& study, std::int64_t subgame) {
  check_subgame(subgame, study.cut.subgame_count());
  const Region region = study.cut.subgame(subgame);
  const LinearProgram program = subgame_lp(problem_of(study, subgame, region));
  write_file(
      file, [&](std::ostream& out) { write_mps(out, program, fmt::format("subgame{}", subgame)); });
}

void check_targets(const fs::path& source, const Job& job, const Exports& exports) {
  if (!is_folder(source) && !(exports.plan.empty() && exports.subgames.empty())) {
    throw InputError(
        fmt::format("--plan and --subgames need a run folder, and {} is a file", source.string()));
  }
  std::set<fs::path> taken;
  for (const fs::path& file : exports.files()) {
    const auto refuse = [&](std::string_view cause) {
      throw InputError(fmt::format("cannot export to {}: {}", file.string(), cause));
    };
    std::error_code ignored;
    const auto is_target = [&](const fs::path& input) {
      return fs::equivalent(file, input, ignored);
    };
    if (file == "-") refuse("name a file, or a device such as /dev/fd/1");
    if (is_folder(file)) refuse("it is a folder");
    if (file.has_parent_path() && !is_folder(file.parent_path()))
      refuse("its folder does not exist");
    if (std::ranges::any_of(std::array{job.file, job.game.path, job.blueprint.path}, is_target))
      refuse("it is an input of the job");
    if (is_folder(source) && RunFolder(source).owns(file))
      refuse("it is one of the run's own files");
    if (!taken.insert(fs::weakly_canonical(fs::absolute(file), ignored)).second)
      refuse("it is named for two exports");
  }
}

}  // namespace

std::vector<fs::path> Exports::files() const {
  std::vector<fs::path> all{game, behaviour, blueprint, mps, plan, subgames};
  std::erase(all, fs::path());
  return all;
}

void export_files(const Context& context, const fs::path& source, const Exports& exports) {
  const auto& overrides = context.options().overrides;
  const Job job =
      is_folder(source) ? RunFolder(source).job(overrides) : read_job(source, overrides);
  check_targets(source, job, exports);
  if (is_folder(source) && !overrides.empty()) static_cast<void>(RunFolder(source).load(overrides));

  if (!exports.subgames.empty()) {
    const auto records = RunFolder(source).result().subgames();
    write_file(exports.subgames, [&](std::ostream& out) { write_subgames(out, records); });
  }
  if (!exports.game.empty()) {
    const auto game = load_game(job.game);
    write_file(exports.game, [&](std::ostream& out) { write_efg(out, *game, job.game.name); });
  }
  if (!exports.behaviour.empty()) export_behaviour(exports.behaviour, job);
  if (exports.plan.empty() && exports.blueprint.empty() && exports.mps.empty()) return;

  const auto study = study_of(context, source);
  if (!exports.mps.empty()) export_mps(exports.mps, *study, exports.subgame);
  if (!exports.plan.empty()) export_plan(exports.plan, *study, stored_tables(*study));
  if (!exports.blueprint.empty()) export_plan(exports.blueprint, *study, blueprint_tables(*study));
}

fs::path write_run_report(const fs::path& folder) {
  constexpr std::size_t kTraces = 6;
  const RunFolder run(folder);
  const ResultReader result = run.result();
  Report report{fs::weakly_canonical(folder / "run").parent_path().filename(),
                kVersion,
                result.job(),
                run.identity().whole_game,
                result.summary(),
                result.subgames()};

  std::vector<SubgameRecord> slowest(std::min(kTraces, report.subgames.size()));
  std::ranges::partial_sort_copy(report.subgames, slowest, std::greater{}, &SubgameRecord::seconds,
                                 &SubgameRecord::seconds);
  for (const SubgameRecord& record : slowest) {
    const ShardReader shard(result.checked_shard(result.shard_of(record.subgame)));
    report.traces.push_back({record.subgame, shard.trace(record.subgame)});
  }
  write_file(run.report(), [&](std::ostream& out) { write_report(out, report); });
  return run.report();
}

}  // namespace efce
