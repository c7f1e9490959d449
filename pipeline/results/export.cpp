#include "pipeline/results/export.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "base/normalise.hpp"
#include "io/csv/blueprints.hpp"
#include "io/csv/lottery.hpp"
#include "io/csv/strategy.hpp"
#include "io/csv/subgames.hpp"
#include "io/efg/efg.hpp"
#include "io/files/files.hpp"
#include "io/mps/mps.hpp"
#include "pipeline/play/plan.hpp"
#include "pipeline/prepare/cfr_blueprint.hpp"
#include "pipeline/refine/independent/resolve.hpp"
#include "pipeline/refine/refiner.hpp"
#include "pipeline/results/profiles.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

/// A linear program whose numbers are no smaller than 1 over this needs no scaling.
constexpr double kLargestHarmlessFactor = 1000;
/// About the memory that a flow takes in a diagram, its circuit and its linear program together.
constexpr std::int64_t kBytesToExportAFlow = 500;

/// Calls `visit(region, table)` for the trunk and then each subgame.
template <typename Visit>
void for_each_table(const Cut& cut, const TableSource& tables, const Visit& visit) {
  visit(cut.trunk().region(), tables.trunk);
  for (const auto subgame : indices(cut.subgame_count())) {
    const Region region = cut.subgame(subgame);
    visit(region, tables.subgame(subgame, region));
  }
}

void export_plan(const fs::path& file, const PreparedJob& prepared, const TableSource& tables) {
  write_file(file, [&](std::ostream& out) {
    write_plan_header(out, prepared.trunk().players());
    PlanRow row;
    for_each_table(prepared.cut, tables, [&](const Region& region, const Table& table) {
      region.for_each_entry([&](Situation situation, Entry entry) {
        if (entry >= region.layout.own_entries()) return;
        region.name_situation(situation, row.situation);
        row.probability = table[entry];
        write_plan_row(out, row);
      });
    });
  });
}

void export_strategy(const fs::path& file, const PreparedJob& prepared) {
  const Strategies strategies = strategies_of(prepared, stored_tables(prepared));
  write_file(file, [&](std::ostream& out) {
    write_strategies(out, list_infosets(prepared.cut.game()), strategies);
  });
}

/// Each player's own strategy. Of a correlated blueprint, that is what is left without the
/// correlation.
Behaviour behaviour_of(const Inputs& inputs) {
  const Blueprint& blueprint = *inputs.blueprint;
  const auto* product = dynamic_cast<const ProductBlueprint*>(&blueprint);
  const Cut cut = Cut::of(*inputs.game, inputs.depth());
  blueprint.check(cut, inputs.job.safety.mediator);
  const TableSource tables = blueprint_tables(blueprint, cut.trunk().region());
  Behaviour behaviour(cut.trunk().region().trees.size());
  for_each_table(cut, tables, [&](const Region& region, const Table& table) {
    const auto marginals = region.marginals(table);
    for (const Player player : region.players()) {
      for (const Infoset infoset : region.trees[player].infosets_below(kEmptySequence)) {
        const InfosetRecord& record = region.trees[player][infoset];
        std::vector<double> shares;
        normalise_or_even(
            record.sequences(), [&](Sequence sequence) { return marginals[player][sequence]; },
            [&](Sequence /*sequence*/, double share) { shares.push_back(share); });
        behaviour[player][record.number] =
            product != nullptr ? product->strategy(player, record) : shares;
      }
    }
  });
  return behaviour;
}

/// A job may name the very file that this is to be the first draft of, and need not have a cut.
void export_behaviour(const Context& context, const fs::path& file, JobSpec job) {
  std::error_code ignored;
  if (job.blueprint.kind == BlueprintKind::kBehaviour && !fs::exists(job.blueprint.path, ignored))
    job.blueprint = {};
  job.depth = job.depth.value_or(0);
  Inputs inputs = load_inputs(std::move(job), Mode::kRefine, Purpose::kJudging);
  supply_blueprint(context, inputs);
  const Behaviour behaviour = behaviour_of(inputs);
  write_file(file, [&](std::ostream& out) {
    write_behaviour(out, list_infosets(*inputs.game), behaviour);
  });
}

void export_game(const Context& context, const JobSpec& job, const Exports& exports) {
  std::vector<std::string> warnings;
  const auto game = load_game(job.game, &warnings);
  for (const std::string& warning : warnings) context.warn(warning);
  EfgRemarks remarks;
  write_file(exports.game, [&](std::ostream& out) {
    remarks = write_efg(out, *game, job.game.name, exports.renumber);
  });
  const auto warn_if = [&](bool holds, std::string_view remark) {
    if (holds) context.warn(fmt::format("{}: {}", exports.game.string(), remark));
  };
  warn_if(remarks.labels_changed,
          "some labels were changed, so that Gambit and OpenSpiel read them");
  warn_if(remarks.renumbered,
          "the infosets are numbered from 1 without gaps, in their old order. Plans and behaviour "
          "files of this job keep the old numbers");
  warn_if(remarks.has_gaps,
          "OpenSpiel refuses gaps in the infoset numbers: --renumber closes them");
}

/// Other solvers have absolute tolerances near 1e-7, and need numbers near 1.
CircuitScale scale_for_solvers(const Problem& problem) {
  const auto inverse_power_of_two = [](double size) {
    return size > 0 ? std::ldexp(1.0, -std::max(std::ilogb(size), -500)) : 1;
  };
  return {inverse_power_of_two(problem.reach), inverse_power_of_two(problem.payoff_scale)};
}

/// Writes a subgame's linear program. Returns the factor on the objective, if it is scaled.
std::optional<double> export_mps(const Context& context, const PreparedJob& prepared,
                                 const Exports& exports) {
  refiner_of(prepared.job()).require_apart(prepared.job(), Wish::kExportProgram);
  check_subgame(exports.subgame, prepared.cut.subgame_count());
  const Region region = prepared.subgame(exports.subgame);
  const Problem problem = problem_of(prepared, exports.subgame, region);
  if (problem.space.use() == DiagramUse::kGrown &&
      !choose_diagram(region, prepared.slots.mediator(), DiagramKind::kFull,
                      context.capacities().front().memory / kBytesToExportAFlow)) {
    throw InputError(
        fmt::format("subgame {} has no linear program to export: that needs its full diagram, "
                    "which is too large",
                    exports.subgame));
  }
  const CircuitScale scale = scale_for_solvers(problem);
  const double factor = scale.probability * scale.payoff;
  const std::string comment =
      fmt::format("The optimum is minus the subgame's welfare times the factor {}", factor);
  const LinearProgram program = subgame_lp(problem, exports.scaled ? scale : CircuitScale{});
  write_file(exports.mps, [&](std::ostream& out) {
    write_mps(out, program, fmt::format("subgame{}", exports.subgame),
              exports.scaled ? comment : "");
  });
  if (exports.scaled) return factor;
  if (std::max({scale.probability, factor}) > kLargestHarmlessFactor) {
    context.warn(fmt::format(
        "subgame {} has reach {:.2g} and a payoff scale of {:.3g}, so other solvers' absolute "
        "tolerances can give a wrong optimum: export it with --scaled",
        exports.subgame, problem.reach, problem.payoff_scale));
  }
  return {};
}

/// Calls `write`, and keeps what the file held before as FILE.bak, or FILE.bak2 and so on, unless
/// that is just what it holds now. Returns the copy.
std::optional<fs::path> write_and_keep(const fs::path& file, const std::function<void()>& write) {
  std::error_code error;
  const std::string place = fs::absolute(file).lexically_normal();
  const bool is_stream =
      place.starts_with("/dev/fd/") || place.starts_with("/dev/std") || place.starts_with("/proc/");
  if (is_stream || !fs::is_regular_file(file, error) || fs::is_empty(file, error)) {
    write();
    return {};
  }

  fs::path copy = file.string() + ".bak";
  for (int number = 2; is_present(copy); ++number)
    copy = fmt::format("{}.bak{}", file.string(), number);
  copy_contents(file, copy);
  const Failure failure = Failure::of(write);
  const bool is_unchanged = have_same_contents(file, copy);
  if (is_unchanged) remove_path(copy);
  failure.raise();
  return is_unchanged ? std::nullopt : std::optional(copy);
}

[[noreturn]] void refuse_target(const fs::path& file, std::string_view cause) {
  throw InputError(fmt::format("cannot export to {}: {}", file.string(), cause));
}

void check_targets(const fs::path& source, const JobSpec& job, const Exports& exports) {
  if (!is_folder(source) && !(exports.plan.empty() && exports.strategy.empty() &&
                              exports.subgames.empty() && exports.mixture.empty())) {
    throw InputError(fmt::format(
        "--plan, --strategy, --subgames and --mixture need a run folder, and {} is a file",
        source.string()));
  }
  std::set<fs::path> taken;
  for (const fs::path& file : exports.files()) {
    std::error_code ignored;
    const auto is_target = [&](const fs::path& input) {
      return fs::equivalent(file, input, ignored);
    };
    if (std::ranges::any_of(std::array{job.file, job.game.path, job.blueprint.path}, is_target))
      refuse_target(file, "it is an input of the job");
    check_target(file, is_folder(source) && RunFolder(source).owns(file));
    if (!taken.insert(fs::weakly_canonical(fs::absolute(file), ignored)).second)
      refuse_target(file, "it is named for two exports");
  }
}

}  // namespace

void check_target(const fs::path& file, bool is_runs_own) {
  if (file == "-") refuse_target(file, "name a file, or a device such as /dev/fd/1");
  if (is_folder(file)) refuse_target(file, "it is a folder");
  if (file.has_parent_path() && !is_folder(file.parent_path()))
    refuse_target(file, "its folder does not exist");
  if (is_runs_own) refuse_target(file, "it is one of the run's own files");
}

std::vector<fs::path> Exports::files() const {
  std::vector<fs::path> all{game, behaviour, blueprint, mps, plan, strategy, subgames, mixture};
  std::erase(all, fs::path());
  return all;
}

Exported export_files(const Context& context, const fs::path& source, const Exports& exports) {
  const auto& overrides = context.options().overrides;
  const JobSpec job = is_folder(source) ? RunFolder(source).job(overrides)
                                        : read_job(source, job_reading(overrides));
  check_targets(source, job, exports);
  if (is_folder(source) && !overrides.empty()) static_cast<void>(RunFolder(source).load(overrides));

  Exported exported;
  const auto keeping = [&](const fs::path& file, const std::function<void()>& write) {
    if (file.empty()) return;
    if (const auto copy = write_and_keep(file, write)) {
      context.warn(fmt::format("{} had other contents, which are kept in {}", file.string(),
                               copy->string()));
      exported.kept.push_back(*copy);
    }
  };
  if (!exports.subgames.empty()) {
    const auto records = RunFolder(source).result().subgames();
    write_file(exports.subgames, [&](std::ostream& out) { write_subgames(out, records); });
  }
  keeping(exports.game, [&] { export_game(context, job, exports); });
  keeping(exports.behaviour, [&] { export_behaviour(context, exports.behaviour, job); });
  if (exports.plan.empty() && exports.strategy.empty() && exports.blueprint.empty() &&
      exports.mps.empty() && exports.mixture.empty())
    return exported;

  const auto prepared = prepared_job_at(context, source);
  if (!exports.mps.empty()) exported.factor = export_mps(context, *prepared, exports);
  if (!exports.plan.empty()) export_plan(exports.plan, *prepared, stored_tables(*prepared));
  if (!exports.strategy.empty()) export_strategy(exports.strategy, *prepared);
  if (!exports.mixture.empty()) {
    const Lottery lottery = lottery_of(*prepared);
    write_file(exports.mixture, [&](std::ostream& out) { write_lottery(out, lottery); });
  }
  keeping(exports.blueprint,
          [&] { export_plan(exports.blueprint, *prepared, blueprint_tables(*prepared)); });
  return exported;
}

}  // namespace efce
