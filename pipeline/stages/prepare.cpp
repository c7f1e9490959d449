#include "pipeline/stages/prepare.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/census.hpp"
#include "model/games/registry.hpp"
#include "model/public_state_check.hpp"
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

struct GroupSurvey {
  std::uint32_t group = 0;
  std::vector<RootSurvey> roots;
  /// Empty unless public states are checked.
  std::vector<Key> infosets;

  void transfer(Archive& archive) { archive(group, roots, infosets); }
};

std::vector<RootSurvey> survey_roots(const Context& context, const Trunk& trunk,
                                     bool checks_public_states) {
  std::vector<RootSurvey> roots(trunk.root_count());
  PublicStateCheck check(trunk);
  map_items(
      context, "cutting", trunk.group_count(),
      [&](std::uint32_t group) {
        GroupSurvey found{group};
        found.roots = trunk.survey(group, checks_public_states ? &found.infosets : nullptr);
        return found;
      },
      [&](const GroupSurvey& found) {
        for (const RootSurvey& survey : found.roots) roots[survey.root] = survey;
        check.add(found.group, found.infosets);
      });
  return context.cluster().on_leader([&] {
    check.verify();
    return std::move(roots);
  });
}

/// What the leader needs from one subgame.
struct Measure {
  SubgameOutline outline;
  Census census;
  Key rules = 0;
  std::vector<Contribution> values;
  std::vector<Contribution> ports;

  void transfer(Archive& archive) { archive(outline, census, rules, values, ports); }
};

Measure measure(const Study& study, std::size_t subgame, Extent extent) {
  const Region region = study.cut.subgame(subgame);
  Measure result{{region.layout.own_entries(), std::ssize(region.leaves),
                  region.trees[0].sequences().size() + region.trees[1].sequences().size(),
                  count_payoff_terms(region)},
                 Census::of(region),
                 rules_of(study.job(), region)};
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
        prepared.rules.push_back(result.rules);
        prepared.blueprint_welfare += result.outline.blueprint_welfare;
        census += result.census;
        add_contributions(result.values, sums);
        add_contributions(result.ports, ports);
      });
  return context.cluster().on_leader([&] {
    prepared.size = census.size();
    prepared.hidden_detail = census.payoffs().hidden_detail();
    prepared.rules.push_back(rules_of(study.job(), trunk));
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

/// A file without hashes of the rules still tells most edits by the blueprint's welfare.
void check_same_game(const Job& job, const Prepared& stored, const Prepared& present) {
  const auto is_same = [&](double one, double other) {
    return std::abs(one - other) <= 1e-11 * (std::abs(one) + present.size.payoff_scale);
  };
  if (stored.subgames.size() != present.subgames.size()) refuse_changed_rules(job, "the trunk");
  const bool has_hashes = !stored.rules.empty();
  for (const auto subgame : indices(stored.subgames.size())) {
    const SubgameOutline& before = stored.subgames[subgame];
    const SubgameOutline& now = present.subgames[subgame];
    if (has_hashes ? stored.rules[subgame] != present.rules[subgame]
                   : before.entries != now.entries ||
                         !is_same(before.blueprint_welfare, now.blueprint_welfare))
      refuse_changed_rules(job, fmt::format("subgame {}", subgame));
  }
  if (has_hashes ? stored.rules.back() != present.rules.back()
                 : !is_same(stored.blueprint_welfare, present.blueprint_welfare))
    refuse_changed_rules(job, "the trunk");
}

}  // namespace

std::unique_ptr<Study> prepare(const Context& context, Inputs inputs, Extent extent) {
  Cluster& cluster = context.cluster();
  std::optional<Trunk> trunk;
  cluster.together([&] { trunk.emplace(*inputs.game, inputs.depth()); });
  Prepared surveyed{.roots = survey_roots(context, *trunk, is_users_game(inputs.job.game.name))};
  auto study = std::make_unique<Study>(std::move(inputs), std::move(*trunk), std::move(surveyed));
  cluster.on_leader([&] { study->inputs.blueprint->check(study->cut); });
  study->prepared = measure_all(context, *study, extent);
  return study;
}

std::unique_ptr<Study> open_study(const Context& context, Inputs inputs, Recheck recheck) {
  const Job job = inputs.job;
  Prepared stored;
  context.cluster().together([&] { stored = RunFolder(job.output).read_prepared(); });
  if (stored.rules.empty() || (recheck == Recheck::kAllRules && is_users_game(job.game.name))) {
    auto study = prepare(context, std::move(inputs));
    context.cluster().together([&] { check_same_game(job, stored, study->prepared); });
    study->is_stored = !stored.rules.empty();
    return study;
  }
  std::unique_ptr<Study> study;
  context.cluster().together([&] {
    Trunk trunk(*inputs.game, inputs.depth());
    if (trunk.root_count() != stored.roots.size()) refuse_changed_rules(job, "the trunk");
    study = std::make_unique<Study>(std::move(inputs), std::move(trunk), std::move(stored));
    study->is_stored = true;
    if (study->slots.size() != study->prepared.slack.size() ||
        rules_of(job, study->trunk()) != study->prepared.rules.back())
      refuse_changed_rules(job, "the trunk");
  });
  return study;
}

}  // namespace efce
