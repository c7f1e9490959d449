#include "pipeline/stages/prepare.hpp"

#include <algorithm>

#include "model/census.hpp"
#include "pipeline/parallel/stage.hpp"
#include "pipeline/run/packing.hpp"
#include "pipeline/run/sizing.hpp"
#include "solvers/bounds.hpp"
#include "solvers/footprint.hpp"

namespace efce {
namespace {

/// Runs `work` for each item on some thread, and `collect` with each result on the leader.
template <typename Work, typename Collect>
void map_items(const Context& context, std::string_view name, std::size_t items, const Work& work,
               const Collect& collect) {
  using Results = std::vector<decltype(work(0))>;
  const auto chunks = make_chunks(items);
  Stage stage{name};
  for (const auto chunk : chunks) stage.costs.push_back({.items = chunk.size()});
  stage.work = [&](std::size_t task, const Worker& worker) {
    Results results;
    for (const auto item : chunks[task]) {
      worker.throw_if_stopped();
      results.push_back(work(item));
    }
    return pack(std::move(results));
  };
  stage.collect = [&](std::size_t /*task*/, Bytes bytes) {
    for (const auto& result : unpack<Results>(std::move(bytes))) collect(result);
  };
  run_stage(context, stage);
}

std::vector<RootSurvey> survey_roots(const Context& context, const Trunk& trunk) {
  std::vector<RootSurvey> roots(trunk.root_count());
  map_items(
      context, "cutting", trunk.group_count(),
      [&](std::size_t group) { return trunk.survey(group); },
      [&](const std::vector<RootSurvey>& surveys) {
        for (const RootSurvey& survey : surveys) roots[survey.root] = survey;
      });
  return context.cluster().on_leader([&] { return std::move(roots); });
}

/// What the leader needs from one subgame.
struct Measure {
  SubgameOutline outline;
  Census census;
  std::vector<Contribution> values;
  std::vector<Contribution> ports;

  void transfer(Archive& archive) { archive(outline, census, values, ports); }
};

Measure measure(const Study& study, std::size_t subgame, Extent extent) {
  const Region region = study.cut.subgame(subgame);
  Measure result{{region.layout.own_entries(), std::ssize(region.leaves),
                  region.trees[0].sequences().size() + region.trees[1].sequences().size(),
                  count_payoff_terms(region)},
                 Census::of(region)};
  if (extent == Extent::kSizesOnly) return result;
  Values values = evaluate_subgame(region, study.inputs.blueprint->table(region), study.slots);
  result.outline.reach = values.reach;
  result.outline.blueprint_welfare = values.welfare;
  result.values = std::move(values.contributions);
  result.ports = count_ports(region, study.slots, study.job().safety.bounds);
  return result;
}

Prepared measure_all(const Context& context, const Study& study, Extent extent) {
  const Region& trunk = study.trunk();
  const bool adds_up = context.cluster().is_leader() && extent == Extent::kBounds;
  Prepared prepared{.roots = study.prepared.roots};
  Census census = Census::of(trunk);
  std::vector<double> sums(adds_up ? study.slots.size() : 0);
  std::vector<double> ports(adds_up ? study.slots.sequence_slots() : 0);
  map_items(
      context, "measuring", study.cut.subgame_count(),
      [&](std::size_t subgame) { return measure(study, subgame, extent); },
      [&](const Measure& result) {
        prepared.subgames.push_back(result.outline);
        prepared.blueprint_welfare += result.outline.blueprint_welfare;
        census += result.census;
        add_contributions(result.values, sums);
        add_contributions(result.ports, ports);
      });
  return context.cluster().on_leader([&] {
    prepared.size = census.size();
    assign_shards(prepared.subgames);
    calibrate_memory(study, context.capacities().front(), prepared);
    if (adds_up) {
      const Values values =
          evaluate_trunk(trunk, study.inputs.blueprint->table(trunk), study.slots, sums);
      prepared.blueprint_welfare += values.welfare;
      prepared.slack = share_slack(trunk, study.slots, values, sums, ports);
    }
    return std::move(prepared);
  });
}

}  // namespace

std::unique_ptr<Study> prepare(const Context& context, Inputs inputs, Extent extent) {
  Cluster& cluster = context.cluster();
  std::optional<Trunk> trunk;
  cluster.together([&] { trunk.emplace(*inputs.game, inputs.depth()); });
  Prepared surveyed{.roots = survey_roots(context, *trunk)};
  auto study = std::make_unique<Study>(std::move(inputs), std::move(*trunk), std::move(surveyed));
  cluster.on_leader([&] { study->inputs.blueprint->check(study->cut); });
  study->prepared = measure_all(context, *study, extent);
  return study;
}

std::unique_ptr<Study> open_study(Inputs inputs) {
  const std::filesystem::path file = RunFolder(inputs.job.output).prepared();
  try {
    require_whole(file, prepared_seal(inputs.fingerprint));
  } catch (const Error& error) {
    Failure{error.exit_code(), std::string(error.what()) + ": run or prepare the job again"}
        .raise();
  }
  Prepared prepared = read_prepared(file);
  Trunk trunk(*inputs.game, inputs.depth());
  if (trunk.root_count() != prepared.roots.size() ||
      TrunkSlots(trunk.region()).size() != prepared.slack.size()) {
    throw InputError(file.string() + " does not fit the game: its rules have changed");
  }
  return std::make_unique<Study>(std::move(inputs), std::move(trunk), std::move(prepared));
}

}  // namespace efce
