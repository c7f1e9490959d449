#include "pipeline/refine/joint/tables.hpp"

#include <fmt/format.h>

#include "io/files/hash.hpp"
#include "model/decomposition/borrowed.hpp"
#include "pipeline/ranks/own_tasks.hpp"
#include "pipeline/refine/record.hpp"
#include "pipeline/refine/table_cache.hpp"
#include "solvers/joint/likeness.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce {
namespace {

class JointWriter {
 public:
  JointWriter(const PreparedJob& prepared, TableStore& store, const JointOutline& outline,
              JointSolution solution, int rank)
      : prepared_(prepared),
        store_(store),
        outline_(outline),
        rank_(rank),
        problem_(joint_problem(prepared, outline.survey)),
        folding_(joint_folding(prepared, outline)),
        solution_(std::move(solution)),
        tables_(problem_, folding_, solution_.refinement.mixing_factor,
                std::move(solution_.junctions)),
        trunk_table_(tables_.trunk()),
        is_modelled_(outline.models.size()),
        cache_(prepared.outline) {
    for (const auto subgame : indices(is_modelled_.size())) {
      const std::uint32_t model = outline.models[subgame];
      if (model != subgame) is_modelled_[subgame] = is_modelled_[model] = true;
    }
  }

  /// Removes the trunk, and the shards too unless they are this very plan's, from a job that ended
  /// while it wrote them. Returns whether they are.
  bool clear_store() {
    const WorkFile note{joint_work("writing"), "plan " + plan_hash()};
    // Another job may have finished here in the meantime.
    store_.withdraw_result();
    store_.remove_shard(kInTrunk);
    if (store_.load(note)) return true;
    store_.remove(note.name);
    for (const auto shard : indices(prepared_.outline.shards().size())) store_.remove_shard(shard);
    store_.save(note, "");
    return false;
  }

  void write_shard(std::int64_t shard, Range<std::uint32_t> batch) {
    // A shard that is begun is finished, so that a job that is stopped again and again gets on.
    const StopScope unstoppable;
    const auto draft = store_.begin_shard(shard);
    for (const auto subgame : batch) add_subgame(subgame, *draft);
    draft->write();
  }

  void write_trunk() const {
    const auto draft = store_.begin_shard(kInTrunk);
    draft->add(solution_.record, prepared_.trunk(), trunk_table_, whole().trace, {});
    draft->write();
  }

 private:
  [[nodiscard]] const Refinement& whole() const { return solution_.refinement.whole; }

  /// Tells this plan from that of other settings, or of another kind of processor.
  [[nodiscard]] std::string plan_hash() const {
    return Hasher()
        .add(fmt::format("{} {} {:a} {:a} {}", settings_hash(prepared_.job(), prepared_.outline),
                         whole().iterations, whole().welfare, whole().upper_bound,
                         hash_table(trunk_table_)))
        .hex();
  }

  [[nodiscard]] Table build_table(std::uint32_t subgame, const Region& region) {
    cache_.make_room_for(subgame);
    return tables_.subgame(region, solution_.shares.at(outline_.originals[subgame]));
  }

  /// Subgames with one model all get its table, whichever of them is written first.
  [[nodiscard]] Table table_of(std::uint32_t subgame, const Region& region) {
    if (!is_modelled_[subgame] || solution_.refinement.mixing_factor == 0)
      return build_table(subgame, region);
    const std::uint32_t model = outline_.models[subgame];
    std::shared_ptr<const Table> gathered = cache_.recall(model);
    if (!gathered) {
      const Region own = prepared_.subgame(model);
      const Table table = build_table(model, own);
      gathered =
          std::make_shared<Table>(form_of_body(problem_, own, outline_.shaping).gather(table));
      cache_.remember(model, gathered);
    }
    Table table(region.layout.entries());
    form_of_body(problem_, region, outline_.shaping).scatter(*gathered, table);
    borrow_entries(prepared_.trunk(), trunk_table_, region, table);
    return table;
  }

  /// A subgame has the whole game's violation and gap in proportion to its unit, so it meets the
  /// tolerances just when the whole does. Its time is that of making its table.
  void add_subgame(std::uint32_t subgame, ShardDraft& draft) {
    const Region region = prepared_.subgame(subgame, draft.names());
    const RecordKeeper keeper(prepared_, subgame, rank_, thread_number());
    Table table = table_of(subgame, region);
    const double welfare = welfare_of(region, table, prepared_.job().solver.weights);
    const double share =
        unit_of(subgame, prepared_.job(), prepared_.outline) / prepared_.size().payoff_scale;
    const Refinement own{.welfare = welfare,
                         .upper_bound = welfare + share * (whole().upper_bound - whole().welfare),
                         .violation = share * whole().violation,
                         .iterations = whole().iterations,
                         .termination = whole().termination,
                         .method = whole().method};
    draft.add(keeper.record(own), region, std::move(table), {}, {});
  }

  const PreparedJob& prepared_;
  TableStore& store_;
  const JointOutline& outline_;
  int rank_;
  JointProblem problem_;
  JointFolding folding_;
  JointSolution solution_;
  JointTables tables_;
  Table trunk_table_;
  /// Whether each subgame has a model, or is one.
  std::vector<bool> is_modelled_;
  /// The models' tables, in the order of their forms.
  TableCache<Table> cache_;
};

}  // namespace

/// The trunk is removed first and written last, so it never lies beside shards of another plan.
void write_joint_tables(const Context& context, const PreparedJob& prepared, TableStore& store,
                        const JointOutline& outline, const JointSharing& sharing,
                        JointSolution solution, std::span<const ShardStock> stored) {
  Cluster& cluster = context.cluster();
  JointWriter writer(prepared, store, outline, std::move(solution), cluster.rank());
  const bool keeps_shards = cluster.on_coordinator([&] { return writer.clear_store(); });
  const auto batches = prepared.outline.shards();
  std::vector<Cost> costs;
  costs.reserve(batches.size());
  for (const auto batch : batches) costs.push_back(building_cost(prepared, batch));
  std::vector<std::size_t> own = largest_first(costs);
  std::erase_if(own, [&](std::size_t shard) {
    return sharing.writers[shard] != cluster.rank() ||
           (keeps_shards && stored[shard].condition == Condition::kWhole);
  });
  run_own_tasks(context, "writing", sharing.builders[cluster.rank()], own.size(),
                [&](std::size_t task) {
                  writer.write_shard(static_cast<std::int64_t>(own[task]), batches[own[task]]);
                });
  cluster.on_coordinator([&] { writer.write_trunk(); });
}

}  // namespace efce
