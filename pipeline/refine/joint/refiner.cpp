#include "pipeline/refine/joint/refiner.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "io/files/files.hpp"
#include "io/files/hash.hpp"
#include "pipeline/ranks/map_items.hpp"
#include "pipeline/ranks/own_tasks.hpp"
#include "pipeline/refine/joint/solve.hpp"
#include "pipeline/refine/record.hpp"
#include "pipeline/store/folder.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce {
namespace {

/// The tables of a solution, and their rows in the table of subgames.
class SolvedTables {
 public:
  SolvedTables(const Context& context, const PreparedJob& prepared, const JointOutline& outline,
               const JointSharing& sharing)
      : prepared_(prepared),
        outline_(outline),
        rank_(context.cluster().rank()),
        problem_(joint_problem(prepared, outline.survey)),
        folding_(joint_folding(prepared, outline)),
        solution_(solve_jointly(context, prepared, outline, sharing)),
        tables_(problem_, folding_, solution_.refinement.mixing_factor,
                std::move(solution_.junctions)) {}

  [[nodiscard]] const Refinement& whole() const { return solution_.refinement.whole; }

  /// It tells this plan from that of other settings, or of another kind of processor.
  [[nodiscard]] std::string hash() const {
    return Hasher()
        .add(fmt::format("{} {} {:a} {:a} {}", settings_hash(prepared_.job(), prepared_.outline),
                         whole().iterations, whole().welfare, whole().upper_bound,
                         hash_table(tables_.trunk())))
        .hex();
  }

  /// Its record is that of the whole game.
  [[nodiscard]] HeldSubgame trunk() const { return {keeper_.record(whole()), tables_.trunk()}; }

  /// A subgame has the whole game's violation and gap in proportion to its unit, so it meets the
  /// tolerances just when the whole does. Its time is that of making its table.
  [[nodiscard]] HeldSubgame subgame(std::uint32_t subgame, const Region& region) const {
    const RecordKeeper keeper(prepared_, subgame, rank_, thread_number());
    Table table = tables_.subgame(region, solution_.shares.at(outline_.originals[subgame]));
    const double welfare = welfare_of(region, table, prepared_.job().solver.weights);
    const double share =
        unit_of(subgame, prepared_.job(), prepared_.outline) / prepared_.size().payoff_scale;
    table.resize(prepared_.outline.subgames[subgame].entries);
    return {keeper.record({.welfare = welfare,
                           .upper_bound = welfare + share * (whole().upper_bound - whole().welfare),
                           .violation = share * whole().violation,
                           .iterations = whole().iterations,
                           .termination = whole().termination,
                           .method = whole().method}),
            std::move(table)};
  }

 private:
  const PreparedJob& prepared_;
  const JointOutline& outline_;
  int rank_;
  RecordKeeper keeper_{prepared_, kInTrunk, 0, 0};
  JointProblem problem_;
  JointFolding folding_;
  JointSolution solution_;
  JointTables tables_;
};

struct ShardMark {
  Condition condition = Condition::kMissing;
  PlanMark plan;
  bool is_settled = false;
  bool converged = false;
};

ShardMark read_mark(const PreparedJob& prepared, const ShardName& name) {
  const Condition condition = check_seal(name.file, name.seal);
  if (condition != Condition::kWhole) return {condition};
  const SubgameRecord record = ShardReader(name.file).records().at(0);
  return {condition, PlanMark::of(record), is_settled(record, prepared.job(), prepared.outline),
          meets_tolerances(record, prepared.job(), prepared.outline)};
}

/// Of each shard, and last of the trunk.
std::vector<ShardMark> read_marks(const Context& context, const PreparedJob& prepared) {
  const std::size_t shards = prepared.outline.shards().size();
  const auto name_of = [&](std::size_t shard) {
    return shard < shards ? prepared.shard(shard) : prepared.refined_trunk();
  };
  std::vector<ShardMark> marks;
  map_items(
      context, "checking shards", shards + 1,
      [&](std::size_t shard) { return read_mark(prepared, name_of(shard)); },
      [&](const ShardMark& mark) {
        if (mark.condition != Condition::kWhole && mark.condition != Condition::kMissing) {
          context.warn(fmt::format("{} {}; doing it again", name_of(marks.size()).file.string(),
                                   describe(mark.condition)));
        }
        marks.push_back(mark);
      });
  return context.cluster().on_coordinator([&] { return std::move(marks); });
}

void write_shard(const PreparedJob& prepared, const SolvedTables& tables, std::size_t shard,
                 Range<std::uint32_t> batch) {
  // A shard that is begun is finished, so that a job that is stopped again and again gets on.
  const StopScope unstoppable;
  ShardWriter writer;
  for (const auto subgame : batch) {
    const Region region = prepared.subgame(subgame, Names::kWith);
    auto [record, table] = tables.subgame(subgame, region);
    writer.add(std::move(record), region, std::move(table), {});
  }
  std::move(writer).write(prepared.shard(shard));
}

/// Removes the trunk, and the shards too unless they are this very plan's, from a job that ended
/// while it wrote them. Returns whether they are.
bool clear_for(const PreparedJob& prepared, const SolvedTables& tables) {
  const RunFolder folder(prepared.job().output);
  const std::filesystem::path note = folder.joint_work() / "writing";
  const Seal seal{"plan " + tables.hash(), prepared.inputs.fingerprint};
  // Another job may have finished here in the meantime.
  folder.withdraw_result();
  make_folder(folder.joint_work());
  remove_path(prepared.refined_trunk().file);
  if (check_seal(note, seal) == Condition::kWhole) return true;
  remove_path(note);
  for (const auto shard : indices(prepared.outline.shards().size()))
    remove_path(prepared.shard(shard).file);
  write_sealed(note, seal, "");
  return false;
}

/// The trunk is removed first and written last, so it never lies beside shards of another plan.
void write_tables(const Context& context, const PreparedJob& prepared, const SolvedTables& tables,
                  const JointSharing& sharing, std::span<const ShardMark> stored) {
  Cluster& cluster = context.cluster();
  const bool keeps_shards = cluster.on_coordinator([&] { return clear_for(prepared, tables); });
  const auto batches = prepared.outline.shards();
  std::vector<Cost> costs;
  costs.reserve(batches.size());
  for (const auto batch : batches) costs.push_back(refining_cost(prepared, batch));
  std::vector<std::size_t> own = largest_first(costs);
  std::erase_if(own, [&](std::size_t shard) {
    return sharing.writers[shard] != cluster.rank() ||
           (keeps_shards && stored[shard].condition == Condition::kWhole);
  });
  run_own_tasks(
      context, "writing", sharing.builders[cluster.rank()], own.size(),
      [&](std::size_t task) { write_shard(prepared, tables, own[task], batches[own[task]]); });
  cluster.on_coordinator([&] {
    auto [record, table] = tables.trunk();
    ShardWriter writer;
    writer.add(std::move(record), prepared.trunk(), std::move(table), tables.whole().trace);
    std::move(writer).write(prepared.refined_trunk());
  });
}

}  // namespace

void check_joint_ranks(const Context& context, const PreparedJob& prepared) {
  Cluster& cluster = context.cluster();
  if (cluster.on_coordinator(
          [&] { return read_mark(prepared, prepared.refined_trunk()).is_settled; }))
    return;
  const JointOutline outline = load_outline(context, prepared);
  cluster.on_coordinator([&] { check_joint_memory(prepared, outline, context.capacities()); });
}

RefineCounts refine_jointly(const Context& context, const PreparedJob& prepared,
                            ActivityNote& note) {
  Cluster& cluster = context.cluster();
  const RunFolder folder(prepared.job().output);
  const auto subgames = std::ssize(prepared.outline.subgames);
  const std::vector<ShardMark> stored = read_marks(context, prepared);
  const ShardMark& trunk = stored.back();
  const bool is_done = trunk.is_settled && std::ranges::all_of(stored, [&](const ShardMark& mark) {
                         return mark.plan == trunk.plan;
                       });
  cluster.on_coordinator([&] {
    folder.tidy();
    remove_dead_notes(folder.work());
    if (is_done && trunk.converged) remove_path(folder.joint_work());
  });
  if (is_done) return {subgames, 0};

  const JointOutline outline = load_outline(context, prepared);
  cluster.on_coordinator([&] {
    check_joint_memory(prepared, outline, context.capacities());
    folder.withdraw_result();
  });
  std::vector<std::int64_t> shards(stored.size() - 1);
  std::iota(shards.begin(), shards.end(), 0);
  note.set_shards(std::move(shards));

  const JointSharing sharing = share_jointly(prepared, outline, context.capacities());
  const SolvedTables tables(context, prepared, outline, sharing);
  write_tables(context, prepared, tables, sharing, stored);
  note.set_shards({});
  // A run that has hit a limit keeps its checkpoint, to go on from under a higher one.
  if (tables.whole().converged()) cluster.on_coordinator([&] { remove_path(folder.joint_work()); });
  return {subgames, subgames};
}

HeldTables refine_jointly_in_memory(const Context& context, const PreparedJob& prepared) {
  const JointOutline outline = outline_jointly(context, prepared);
  check_joint_memory(prepared, outline, context.capacities());
  const JointSharing sharing = share_jointly(prepared, outline, context.capacities());
  const SolvedTables tables(context, prepared, outline, sharing);
  HeldTables held{std::vector<HeldSubgame>(prepared.outline.subgames.size()), tables.trunk()};
  run_own_tasks(context, "writing", sharing.builders.front(), held.subgames.size(),
                [&](std::size_t subgame) {
                  held.subgames[subgame] = tables.subgame(subgame, prepared.subgame(subgame));
                });
  return held;
}

}  // namespace efce
