#include "pipeline/refine/joint/joint_refiner.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "pipeline/job/packing.hpp"
#include "pipeline/refine/joint/tables.hpp"

namespace efce {
namespace {

std::string refusal_of(const JobSpec& job, Wish wish) {
  if (wish == Wish::kResolveInPlay) {
    return fmt::format(
        "{}: a joint job cannot be resolved as play goes on, as all its subgames are one problem. "
        "Run it first, and play from its run folder",
        job.file.string());
  }
  if (wish == Wish::kExportProgram) {
    return "--mps writes one subgame's linear program, and the subgames of a joint job have none "
           "of "
           "their own: export its job with `subgames: {depth: 0}` for the whole game's";
  }
  return fmt::format(
      "{} holds a joint run, whose subgames are one problem and cannot be refined in parts or "
      "by a job array: leave out {}, and start all its ranks together",
      job.output.string(), wish == Wish::kRefinePart ? "--part" : "--only");
}

void require_room(const Context& context, const PreparedJob& prepared,
                  const JointOutline& outline) {
  context.cluster().on_coordinator(
      [&] { check_joint_memory(prepared, outline, context.capacities()); });
}

class JointRefiner final : public Refiner {
 public:
  void require_apart(const JobSpec& job, Wish wish) const override {
    throw InputError(refusal_of(job, wish));
  }
  /// The first part does all of the run.
  [[nodiscard]] std::optional<Selection> share_of(Selection::Part part) const override {
    return part.index == 0 ? std::optional(Selection()) : std::nullopt;
  }

  /// The pieces cannot be built, and so not folded, without the bounds.
  [[nodiscard]] Extent forecast_extent() const override { return Extent::kBounds; }

  [[nodiscard]] Forecast forecast(const Context& context, const PreparedJob& prepared,
                                  TableStore& store,
                                  std::span<const Capacity> ranks) const override {
    Forecast forecast = forecast_apart(prepared, ranks);
    // A subgame that does not fit cannot be built to be folded.
    const JointOutline outline =
        load_outline(context, prepared, store, /*folds=*/forecast.misfit.empty());
    add_sharing(prepared, outline, ranks, forecast);
    return forecast;
  }

  [[nodiscard]] Findings study(const Context& context, const PreparedJob& prepared,
                               bool must_fit) const override {
    const JointOutline outline = outline_jointly(context, prepared);
    if (must_fit) require_room(context, prepared, outline);
    return {{outline_file(prepared), pack(outline)}};
  }

  void check_ranks(const Context& context, const PreparedJob& prepared, TableStore& store,
                   const Selection& /*selection*/) const override {
    const bool is_done = context.cluster().on_coordinator([&] {
      check_memory(prepared, all_shards(prepared.outline), context.capacities());
      const auto trunk = open_trunk(store);
      const SubgameRecord* whole = trunk->find(kInTrunk);
      return whole != nullptr && is_settled(*whole, prepared.job(), prepared.outline);
    });
    if (!is_done) require_room(context, prepared, load_outline(context, prepared, store));
  }

  /// All is solved again unless the store holds every table of one plan, and that is settled.
  RefineCounts refine(const Context& context, const PreparedJob& prepared, TableStore& store,
                      const Selection& /*selection*/) const override {
    Cluster& cluster = context.cluster();
    const auto subgames = std::ssize(prepared.outline.subgames);
    const std::vector<std::int64_t> shards = all_shards(prepared.outline);
    std::vector<std::int64_t> with_trunk = shards;
    with_trunk.push_back(kInTrunk);
    const std::vector<ShardStock> stored = take_inventory(context, prepared, store, with_trunk);
    const ShardStock& trunk = stored.back();
    const bool is_done =
        !trunk.settled.empty() && std::ranges::all_of(stored, [&](const ShardStock& stock) {
          return stock.plan == trunk.plan;
        });
    cluster.on_coordinator([&] {
      store.tidy();
      if (is_done && trunk.converged) store.remove(kJointWork);
    });
    if (is_done) return {subgames, 0};

    const JointOutline outline = load_outline(context, prepared, store);
    require_room(context, prepared, outline);
    cluster.on_coordinator([&] {
      store.withdraw_result();
      store.show_in_hand(shards);
    });
    const JointSharing sharing = share_jointly(prepared, outline, context.capacities());
    JointSolution solution = solve_jointly(context, prepared, store, outline, sharing);
    const bool converged = solution.record.converged;
    write_joint_tables(context, prepared, store, outline, sharing, std::move(solution), stored);
    cluster.on_coordinator([&] {
      store.show_in_hand({});
      // A run that has hit a limit keeps its checkpoint, to go on from under a higher one.
      if (converged) store.remove(kJointWork);
    });
    return {subgames, subgames};
  }

  [[nodiscard]] std::unique_ptr<StoredShard> open_trunk(const TableStore& store) const override {
    return store.open_shard(kInTrunk);
  }
};

}  // namespace

const Refiner& joint_refiner() {
  static const JointRefiner refiner;
  return refiner;
}

}  // namespace efce
