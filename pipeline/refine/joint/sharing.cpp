#include "pipeline/refine/joint/sharing.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "pipeline/job/packing.hpp"
#include "pipeline/ranks/placement.hpp"
#include "solvers/joint/joined_zeros.hpp"

namespace efce {
namespace {

/// What the solver holds for each wire of a folded circuit before its dominated choices go, and for
/// each junction, with the opening's and the closing's gates for it.
constexpr std::int64_t kBytesOfAFoldedWire = 200;
constexpr std::int64_t kBytesOfAJunction = 120;
constexpr std::int64_t kTrunkBytesOfAJunction = 300;
/// The bytes for each flow of the opening's diagram, with its circuit.
constexpr std::int64_t kBytesOfAFlow = 800;
/// Beyond its circuit, a piece has a few dozen arrays of its own.
constexpr std::int64_t kBytesOfAPiece = 4'000;

std::int64_t junction_count(const PreparedJob& prepared, const JointOutline& outline) {
  return static_cast<std::int64_t>(joint_problem(prepared, outline.survey).junction_count());
}

/// The cost of a subgame while the solver runs.
Cost solving_cost(const PreparedJob& prepared, const JointOutline& outline, std::size_t subgame) {
  if (outline.originals[subgame] != subgame) return {0, 0, 0};
  if (outline.is_folded()) {
    const std::int64_t wires = outline.folded_wires[subgame];
    return {wires, kBytesOfAPiece + kBytesOfAFoldedWire * wires};
  }
  const SubgameOutline& size = prepared.outline.subgames[subgame];
  return {work_of(size) + size.payoff_terms, kBytesOfAPiece + solver_memory(prepared, size)};
}

/// The cost of the trunk, and then of each shard.
std::vector<Cost> solving_costs(const PreparedJob& prepared, const JointOutline& outline) {
  const std::int64_t junctions = junction_count(prepared, outline);
  const std::int64_t flows = outline.survey.flows;
  std::vector<Cost> costs{
      {flows + (outline.is_folded() ? outline.junctions.class_count : junctions),
       kBytesOfAFlow * flows + kTrunkBytesOfAJunction * junctions, 0}};
  for (const auto batch : prepared.outline.shards()) {
    Cost& cost = costs.emplace_back(Cost{0, 0, 0});
    for (const auto subgame : batch) {
      const Cost own = solving_cost(prepared, outline, subgame);
      cost = {cost.work + own.work, cost.memory + own.memory, cost.items + own.items};
    }
  }
  return costs;
}

/// What building or writing one shard takes at most, beyond what stays of it.
std::int64_t building_memory(const PreparedJob& prepared, std::span<const Cost> solving) {
  std::int64_t most = 1;
  const auto batches = prepared.outline.shards();
  for (const auto shard : indices(batches.size())) {
    most = std::max({most, validating_cost(prepared, batches[shard]).memory,
                     building_cost(prepared, batches[shard]).memory - solving[shard + 1].memory});
  }
  return most;
}

/// What the coordinator holds while it searches all pieces for forced zeros, before any solver is
/// made.
std::int64_t joining_memory(const PreparedJob& prepared, const JointOutline& outline,
                            std::span<const Cost> solving) {
  // The solver takes some 60 bytes for each term or wire, and the search 30.
  constexpr std::int64_t kMostSolverBytes = 60 * kMostJoined;
  std::int64_t total = 0;
  for (const Cost& cost : solving) total += cost.memory;
  // The forecast is rough, so a problem that seems a little too large may yet be joined.
  if (total > 2 * kMostSolverBytes ||
      !joint_problem(prepared, outline.survey).trunk.may_force_zeros())
    return 0;
  return std::min(total, kMostSolverBytes) / 2;
}

/// The fewest ranks like this one that hold the job, if any number does.
std::optional<int> ranks_needed(const PreparedJob& prepared, const JointOutline& outline,
                                const Capacity& rank) {
  const auto fits = [&](int count) {
    return share_jointly(prepared, outline, std::vector<Capacity>(count, rank)).fits;
  };
  const int most = static_cast<int>(prepared.outline.shards().size()) + 1;
  int enough = 1;
  for (; !fits(enough); enough *= 2) {
    if (enough >= most) return {};
  }
  for (int too_few = enough / 2; too_few + 1 < enough;) {
    const int middle = (too_few + enough) / 2;
    (fits(middle) ? enough : too_few) = middle;
  }
  return enough;
}

}  // namespace

JointSharing share_jointly(const PreparedJob& prepared, const JointOutline& outline,
                           std::span<const Capacity> ranks) {
  const std::vector<Cost> costs = solving_costs(prepared, outline);
  const std::int64_t building = building_memory(prepared, costs);
  const std::int64_t resident =
      resident_memory(prepared, ranks) + kBytesOfAJunction * junction_count(prepared, outline);
  std::vector<Capacity> free(ranks.begin(), ranks.end());
  for (Capacity& capacity : free) capacity.memory -= resident + building;
  const Placement solving = place_tasks(costs, free);

  JointSharing sharing{.solvers = {solving.ranks.begin() + 1, solving.ranks.end()}};
  sharing.writers = sharing.solvers;
  if (outline.is_folded()) {
    std::vector<Cost> writing{{.work = 0}};
    for (const auto batch : prepared.outline.shards())
      writing.push_back({.work = building_cost(prepared, batch).work});
    const std::vector<int> writers = place_tasks(writing, ranks).ranks;
    sharing.writers.assign(writers.begin() + 1, writers.end());
  }
  const auto shards = std::max<std::int64_t>(1, std::ssize(sharing.writers));
  for (const auto rank : indices(ranks.size())) {
    // A rank's circuits are about a quarter of what its solver holds.
    const std::int64_t load = solving.loads[rank].memory;
    const std::int64_t joining =
        rank == 0 ? load / 4 + joining_memory(prepared, outline, costs) : 0;
    const std::int64_t held = resident + std::max(load, joining - building);
    const std::int64_t builders =
        std::clamp<std::int64_t>((ranks[rank].memory - held) / building, 1,
                                 std::min<std::int64_t>(ranks[rank].threads, shards));
    sharing.builders.push_back(static_cast<int>(builders));
    sharing.peak_memory = std::max(sharing.peak_memory, held + builders * building);
    sharing.least_memory = std::max(sharing.least_memory, held + building);
    sharing.fits = sharing.fits && held + building <= ranks[rank].memory;
  }
  return sharing;
}

void check_joint_memory(const PreparedJob& prepared, const JointOutline& outline,
                        std::span<const Capacity> ranks) {
  const JointSharing sharing = share_jointly(prepared, outline, ranks);
  if (sharing.fits) return;
  const Capacity& smallest = *std::ranges::min_element(ranks, {}, &Capacity::memory);
  const std::optional<int> needed = ranks_needed(prepared, outline, smallest);
  throw InputError(fmt::format(
      "on {} rank{} the joint run needs about {} of memory for each, but a rank may use {}: {}, or "
      "give each rank more memory",
      ranks.size(), ranks.size() == 1 ? "" : "s", bytes_text(sharing.least_memory),
      bytes_text(smallest.memory),
      needed ? fmt::format("run it on {} such ranks or more", *needed)
             : "no number of such ranks will do, so try another cut (`efce cuts` lists them)"));
}

void add_sharing(const PreparedJob& prepared, const JointOutline& outline,
                 std::span<const Capacity> ranks, Forecast& forecast) {
  if (forecast.misfit.empty())
    forecast.misfit = Failure::of([&] { check_joint_memory(prepared, outline, ranks); }).message;
  const JointSharing sharing = share_jointly(prepared, outline, ranks);
  forecast.peak_memory = sharing.peak_memory;
  forecast.least_memory = sharing.least_memory;
  Forecast::Sharing& spread = forecast.sharing.emplace();
  spread.ranks = static_cast<int>(ranks.size());
  spread.ranks_needed = ranks_needed(prepared, outline, ranks.front());
  for (const auto subgame : indices(outline.originals.size()))
    spread.distinct_subgames += outline.originals[subgame] == subgame ? 1 : 0;
  const Capacity roomy{ranks.front().threads, INT64_MAX / 2};
  for (int count = 1; count == 1 || count / 2 < std::min(forecast.shards, spread.distinct_subgames);
       count *= 2) {
    const std::vector<Capacity> alike(count, roomy);
    spread.by_ranks.push_back({count, share_jointly(prepared, outline, alike).peak_memory});
  }
}

}  // namespace efce
