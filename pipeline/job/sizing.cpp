#include "pipeline/job/sizing.hpp"

#include <algorithm>
#include <mutex>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/text/terms.hpp"
#include "model/size/limits.hpp"
#include "pipeline/job/packing.hpp"
#include "solvers/footprint.hpp"
#include "solvers/grown/budget.hpp"
#include "solvers/registry.hpp"
#include "solvers/search/attempts.hpp"
#include "solvers/spaces/plan_space.hpp"

namespace efce {
namespace {

/// The memory of the program and its libraries, and what MPI adds if there are several ranks.
constexpr std::int64_t kProgramBytes = 28'000'000;
constexpr std::int64_t kMpiBytes = 10'000'000;

/// The sizes of subgame that suit a trial. A smaller one takes less memory than the program does,
/// and a larger one takes too long to try.
constexpr std::int64_t kLeastTrialSize = 50'000;
constexpr std::int64_t kMostTrialSize = 12'000'000;

/// The memory of a region and one table.
std::int64_t region_memory(const PreparedJob& prepared, const SubgameOutline& subgame) {
  const std::int64_t players = prepared.trunk().players().size();
  // A situation is listed and hashed, and a diagram lists it again under each of its sequences.
  const std::int64_t entry_bytes = 10 + (has_pairs(players) ? 0 : 14 + 8 * players);
  return entry_bytes * subgame.entries + (16 + 16 * players) * subgame.leaves +
         60 * subgame.sequences;
}

/// The memory of a diagram, and of its flows in the extended table.
std::int64_t diagram_memory(const SubgameOutline& subgame) {
  return subgame.flows == 0 ? 0 : 4 * subgame.entries + 24 * subgame.flows + 4 * subgame.flow_terms;
}

std::int64_t circuit_size(const SubgameOutline& subgame) {
  return subgame.entries + subgame.payoff_terms + subgame.flows + subgame.flow_terms / 2;
}

/// The solver's bytes for each unit of `circuit_size`. A job may have been prepared by a release
/// that lacked the solver.
double solver_bytes(const PreparedJob& prepared) {
  const SolverType& solver = main_solver(prepared.inputs.mode, prepared.job().solver.method);
  const auto& names = prepared.outline.solvers;
  const auto found = std::ranges::find(names, solver.name);
  return found == names.end() ? solver.usual_bytes
                              : prepared.outline.solver_bytes[found - names.begin()];
}

/// The memory of the refined tables and their records, if there is no run folder to take them.
std::int64_t held_memory(const PreparedJob& prepared) {
  if (!prepared.job().output.empty()) return 0;
  return 8 * prepared.outline.size.plan_entries + 700 * std::ssize(prepared.outline.subgames);
}

std::int64_t trunk_memory(const PreparedJob& prepared) {
  const Region& trunk = prepared.trunk();
  const SubgameOutline sizes{
      .entries = trunk.layout.entries(),
      .leaves = static_cast<std::int64_t>(trunk.leaves.size()),
      .sequences = static_cast<std::int64_t>(prepared.slots.sequence_slots())};
  return region_memory(prepared, sizes) + 24 * static_cast<std::int64_t>(prepared.slots.size()) +
         100 * std::ssize(prepared.outline.roots);
}

[[noreturn]] void refuse(std::string_view region, const SubgameOutline& size, std::int64_t need,
                         std::int64_t allowed, std::string_view advice) {
  const auto flows = size.flows == 0 ? "" : fmt::format(", a diagram of {} flows,", size.flows);
  throw InputError(fmt::format(
      "{} has {} entries{} and needs about {} of memory, but a rank may use {}: {}, or give each "
      "rank more memory",
      region, size.entries, flows, bytes_text(need), bytes_text(allowed), advice));
}

[[noreturn]] void refuse_trunk(const PreparedJob& prepared, std::int64_t need,
                               std::int64_t allowed) {
  refuse("the trunk", {.entries = prepared.trunk().layout.entries()}, need, allowed,
         "cut less deep");
}

/// `extra(subgame)` is what working on it takes besides its region.
template <typename Extra>
Cost batch_cost(const PreparedJob& prepared, Range<std::uint32_t> batch, const Extra& extra) {
  Cost cost{0, 0, batch.size()};
  for (const auto index : batch) {
    const SubgameOutline& subgame = prepared.outline.subgames[index];
    cost.work += work_of(subgame);
    cost.memory = std::max(cost.memory, region_memory(prepared, subgame) + extra(subgame));
  }
  return cost;
}

Cost solving_cost(const PreparedJob& prepared, Range<std::uint32_t> batch, bool has_dense_gates) {
  Cost cost = batch_cost(prepared, batch, [&](const SubgameOutline& subgame) {
    SubgameOutline written = subgame;
    if (has_dense_gates) written.payoff_terms -= subgame.saved_by_dense_gates;
    const std::int64_t full = diagram_memory(subgame) + solver_memory(prepared, written);
    if (subgame.diagram_use == DiagramUse::kFull) return full;
    return std::max(full, grown::peak_memory(subgame.entries, subgame.payoff_terms));
  });
  // While a shard is written, its batch is in memory up to three times.
  cost.memory = std::max(cost.memory, 30 * cost.work);
  return cost;
}

}  // namespace

void size_diagram(const PreparedJob& prepared, std::size_t subgame, const Region& region,
                  const Capacity& capacity, SubgameOutline& outline) {
  const std::int64_t room = capacity.memory / kBytesToCountAFlow;
  const std::int64_t most = std::min(limits::kFlows, room);
  const std::int64_t share = std::min(limits::kFlows, room / capacity.threads);
  const DiagramKind kind = diagram_of(prepared.job());
  std::optional<DiagramChoice> choice =
      choose_diagram(region, prepared.slots.mediator(), kind, share);
  if (!choice && share < most) {
    // This diagram needs more than one thread's share of the memory, so such diagrams take turns.
    static std::mutex turn;
    const std::scoped_lock lock(turn);
    choice = choose_diagram(region, prepared.slots.mediator(), kind, most);
  }
  // A full diagram that cannot even be counted in this memory could not be solved in it.
  if (!choice && kind == DiagramKind::kAuto) choice = {DiagramUse::kGrown};
  if (choice && choice->size.terms <= limits::kFlowTerms) {
    outline.diagram_use = choice->use;
    outline.flows = choice->size.flows;
    outline.flow_terms = choice->size.terms;
    return;
  }

  const bool lacks_memory = !choice && most < limits::kFlows;
  throw InputError(fmt::format(
      "{} needs a full diagram of over {} {}, which is {}. {}{}",
      prepared.inputs.is_solved_whole() ? "the game" : fmt::format("subgame {}", subgame),
      choice ? limits::kFlowTerms : most, choice ? "terms" : "flows",
      lacks_memory
          ? fmt::format("more than fits in the {} that a rank may use", bytes_text(capacity.memory))
          : "the limit",
      advice_on_flows(prepared.job()), lacks_memory ? ", or give each rank more memory" : ""));
}

void calibrate_memory(const PreparedJob& prepared, const Capacity& capacity, Outline& outline) {
  for (const SolverType& type : solver_types()) {
    outline.solvers.emplace_back(type.name);
    outline.solver_bytes.push_back(type.usual_bytes);
  }
  const std::int64_t most = std::min(kMostTrialSize, (capacity.memory - kProgramBytes) / 100);
  const auto trial_size = [&](const SubgameOutline& subgame) {
    const bool suits = subgame.diagram_use == DiagramUse::kFull &&
                       subgame.saved_by_dense_gates == 0 && circuit_size(subgame) <= most;
    return suits ? circuit_size(subgame) : 0;
  };
  const auto chosen = std::ranges::max_element(outline.subgames, {}, trial_size);
  if (chosen == outline.subgames.end() || trial_size(*chosen) < kLeastTrialSize) return;

  // A dry run has no bounds, and the circuit's size hardly depends on them.
  const std::vector<double> no_slack(prepared.slots.size());
  const JobSpec& job = prepared.job();
  const Region region = prepared.cut.subgame(chosen - outline.subgames.begin());
  outline.solver_bytes = measure_footprints({.subgame = region,
                                             .blueprint = *prepared.inputs.blueprint,
                                             .slots = prepared.slots,
                                             .slack = no_slack,
                                             .bounds = job.safety.bounds,
                                             .mode = prepared.inputs.mode,
                                             .weights = job.solver.weights,
                                             .payoff_scale = outline.size.payoff_scale},
                                            {.safety_tolerance = job.safety.tolerance,
                                             .solver_tolerance = job.solver.tolerance,
                                             .mode = prepared.inputs.mode});
  for (double& bytes : outline.solver_bytes) bytes /= static_cast<double>(circuit_size(*chosen));
}

std::int64_t resident_memory(const PreparedJob& prepared, std::span<const Capacity> ranks) {
  return kProgramBytes + (ranks.size() > 1 ? kMpiBytes : 0) + trunk_memory(prepared) +
         held_memory(prepared);
}

std::int64_t concluding_memory(const PreparedJob& prepared, std::span<const Capacity> ranks) {
  return resident_memory(prepared, ranks) + 18 * std::int64_t{prepared.trunk().layout.entries()} +
         400 * std::ssize(prepared.outline.subgames);
}

std::int64_t solver_memory(const PreparedJob& prepared, const SubgameOutline& subgame) {
  return static_cast<std::int64_t>(solver_bytes(prepared) *
                                   static_cast<double>(circuit_size(subgame)));
}

Cost refining_cost(const PreparedJob& prepared, Range<std::uint32_t> batch) {
  const SolverType& solver = main_solver(prepared.inputs.mode, prepared.job().solver.method);
  return solving_cost(prepared, batch, solver.takes_dense_gates);
}

Cost building_cost(const PreparedJob& prepared, Range<std::uint32_t> batch) {
  return solving_cost(prepared, batch, /*has_dense_gates=*/false);
}

Cost validating_cost(const PreparedJob& prepared, Range<std::uint32_t> batch) {
  return batch_cost(prepared, batch, [](const SubgameOutline& subgame) {
    return 8 * subgame.entries + 100 * subgame.sequences;
  });
}

std::int64_t most_memory(const PreparedJob& prepared, CostOf cost_of) {
  std::int64_t most = 0;
  for (const auto batch : prepared.outline.shards())
    most = std::max(most, cost_of(prepared, batch).memory);
  return most;
}

std::int64_t playing_memory(const PreparedJob& prepared, std::size_t subgame) {
  const SubgameOutline& size = prepared.outline.subgames[subgame];
  constexpr std::int64_t kOverhead = 2000;
  return region_memory(prepared, size) + 40 * size.sequences + kOverhead;
}

std::int64_t room_for_playing(const PreparedJob& prepared, const Capacity& capacity, bool solves) {
  // The memory for the games of one batch of a simulation.
  constexpr std::int64_t kBatchBytes = 10'000'000;
  const std::int64_t working = most_memory(prepared, solves ? refining_cost : validating_cost);
  const std::int64_t room = capacity.memory - resident_memory(prepared, {&capacity, 1}) -
                            trunk_memory(prepared) - kBatchBytes - working;
  // Freed subgames leave gaps that later ones do not quite fill.
  return room / 4 * 3;
}

void check_memory(const PreparedJob& prepared, std::span<const std::int64_t> shards,
                  std::span<const Capacity> ranks, CostOf cost_of) {
  const std::int64_t allowed = std::ranges::max(ranks, {}, &Capacity::memory).memory;
  const auto batches = prepared.outline.shards();
  const auto own = [&](std::int64_t shard) { return cost_of(prepared, batches[shard]).memory; };
  const auto worst = std::ranges::max_element(shards, {}, own);
  if (worst == shards.end()) return;
  const std::int64_t need = resident_memory(prepared, ranks) + own(*worst);
  if (need <= allowed) return;
  if (need - held_memory(prepared) <= allowed)
    refuse("the plan", {.entries = prepared.outline.size.plan_entries}, need, allowed,
           "name an output, so that it is kept on disk");
  if (trunk_memory(prepared) > std::max(own(*worst), kProgramBytes))
    refuse_trunk(prepared, concluding_memory(prepared, ranks), allowed);
  const auto& subgames = prepared.outline.subgames;
  const auto largest =
      std::ranges::max_element(subgames.begin() + batches[*worst].first,
                               subgames.begin() + batches[*worst].last, {}, size_of);
  std::string advice = "cut deeper";
  if (prepared.inputs.is_solved_whole()) {
    advice = fmt::format("refine it with {}", command_name("run"));
    if (largest->diagram_use == DiagramUse::kFull)
      advice = "share it among ranks with `subgames: {joint: true}`, " + advice;
  }
  if (largest->flows > largest->entries && diagram_of(prepared.job()) == DiagramKind::kAuto)
    advice = "set `solver.diagram: grown`, " + advice;
  const std::string whole = subgames.size() == 1 ? "the game" : "a subgame";
  refuse(prepared.inputs.is_solved_whole() ? whole
                                           : fmt::format("subgame {}", largest - subgames.begin()),
         *largest, need, allowed, advice);
}

void check_memory(const PreparedJob& prepared, std::span<const Capacity> ranks, CostOf cost_of) {
  check_memory(prepared, all_shards(prepared.outline), ranks, cost_of);
  const std::int64_t need = concluding_memory(prepared, ranks);
  if (need > ranks.front().memory) refuse_trunk(prepared, need, ranks.front().memory);
}

std::string bytes_text(std::int64_t bytes) {
  auto size = static_cast<double>(bytes);
  for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
    if (size < 999.5) return fmt::format("{:.3g} {}", size, unit);
    size /= 1000;
  }
  return fmt::format("{:.0f} PB", size);
}

}  // namespace efce
