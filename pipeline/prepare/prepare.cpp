#include "pipeline/prepare/prepare.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/text/message.hpp"
#include "model/decomposition/public_state_check.hpp"
#include "model/game/registry.hpp"
#include "model/plan/consistency.hpp"
#include "model/size/census.hpp"
#include "pipeline/job/floors.hpp"
#include "pipeline/job/packing.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/prepare/cfr_blueprint.hpp"
#include "pipeline/ranks/map_items.hpp"
#include "pipeline/store/folder.hpp"
#include "solvers/footprint.hpp"
#include "solvers/formulation/safety_bounds.hpp"

namespace efce {
namespace {

struct GroupSurvey {
  std::uint32_t group = 0;
  std::vector<RootSurvey> roots;
  /// The group's infosets, if public states are checked.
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
  return context.cluster().on_coordinator([&] {
    check.verify();
    return std::move(roots);
  });
}

/// What the coordinator needs from one subgame.
struct Measure {
  SubgameOutline outline;
  Census census;
  Key rules = 0;
  /// The ports are left empty if only sizes are wanted.
  PortValues ports;
  /// These are found only for a job whose floors are numbers.
  PayoffIntervals payoffs;

  void transfer(Archive& archive) { archive(outline, census, rules, ports, payoffs); }
};

/// An informed mediator's advice may depend on all that came before, so that must be one thing.
void check_order_of_play(const JobSpec& job, const Region& region) {
  if (job.safety.mediator != MediatorKind::kInformed) return;
  const auto pair = find_unordered_infosets(region);
  if (!pair) return;
  const auto name = [&](PlayersInfoset one) {
    return fmt::format("player {}'s infoset {}", one.player + 1,
                       region.trees[one.player][one.infoset].number);
  };
  refuse(
      place_of(job, "safety.mediator"),
      fmt::format(
          "an informed mediator needs a game whose infosets come in a fixed order, but {} comes "
          "before {} in some plays, and after it in others. The sealed mediator takes such a game",
          name(pair->front()), name(pair->back())));
}

/// A floor above all of a player's payoffs needs no solver to prove it out of reach.
void check_largest_payoffs(const PreparedJob& prepared, const PayoffIntervals& payoffs) {
  constexpr double kRounding = 1e-15;
  const ByPlayer<double>& floors = prepared.job().safety.floors.given;
  for (const Player player : players_of(floors)) {
    const double most = payoffs.intervals[player].most + prepared.trunk().offsets[player];
    if (floors[player] > most + kRounding * std::abs(most)) refuse_floors(prepared.job());
  }
}

/// A game without a decision has no solver to prove its floors out of reach.
void check_fixed_payoffs(const PreparedJob& prepared) {
  if (!prepared.outline.subgames.empty() || prepared.trunk().layout.entries() > 1) return;
  const double allowed = prepared.job().safety.tolerance * prepared.size().payoff_scale;
  for (const PayoffFloor& floor : floors_of(prepared)) {
    if (floor.least > floor.blueprint + allowed) refuse_floors(prepared.job());
  }
}

Measure measure(const Context& context, const PreparedJob& prepared, std::size_t subgame,
                Extent extent) {
  const Region region = prepared.cut.subgame(subgame);
  check_order_of_play(prepared.job(), region);
  const PayoffTerms terms = count_payoff_terms(region, prepared.slots);
  Measure result{.outline = {.entries = region.layout.own_entries(),
                             .leaves = static_cast<std::int64_t>(region.leaves.size()),
                             .payoff_terms = terms.plain,
                             .saved_by_dense_gates = terms.saved_by_dense_gates},
                 .census = Census::of(region),
                 .rules = rules_of(prepared.job(), region)};
  for (const SequenceTree& tree : region.trees) result.outline.sequences += tree.sequences().size();
  if (extent != Extent::kRegionsOnly) {
    size_diagram(prepared, subgame, region, context.capacities()[context.cluster().rank()],
                 result.outline);
  }
  if (extent != Extent::kBounds) return result;
  result.ports = evaluate_ports(region, prepared.inputs.blueprint->table(region), prepared.slots,
                                prepared.job().safety.bounds, prepared.job().solver.weights);
  if (!prepared.job().safety.floors.given.empty()) result.payoffs = PayoffIntervals::of(region);
  result.outline.reach = result.ports.reach;
  result.outline.blueprint_welfare = result.ports.welfare;
  return result;
}

Outline measure_all(const Context& context, const PreparedJob& prepared, Extent extent) {
  const Region& trunk = prepared.trunk();
  Outline outline{.roots = prepared.outline.roots, .diagram = diagram_of(prepared.job())};
  Census census = Census::of(trunk);
  PayoffIntervals intervals = PayoffIntervals::of(trunk);
  std::optional<PortSums> ports;
  if (context.cluster().is_coordinator() && extent == Extent::kBounds)
    ports.emplace(prepared.slots);
  map_items(
      context, "measuring", prepared.cut.subgame_count(),
      [&](std::size_t subgame) { return measure(context, prepared, subgame, extent); },
      [&](const Measure& result) {
        outline.subgames.push_back(result.outline);
        outline.rules.push_back(result.rules);
        census += result.census;
        intervals += result.payoffs;
        if (ports) ports->add(result.ports);
      });
  return stoppable_on_coordinator(context, "sizing", [&] {
    outline.size = census.size();
    name_players(prepared.cut.game(), outline.size);
    const PayoffScale payoffs = census.payoff_scale();
    outline.hidden_detail = payoffs.hidden_detail;
    outline.payoff_spread = payoffs.spread;
    outline.offsets = payoffs.offsets;
    outline.rules.push_back(rules_of(prepared.job(), trunk));
    assign_shards(outline.subgames);
    if (extent >= Extent::kSizesOnly)
      calibrate_memory(prepared, context.capacities().front(), outline);
    if (ports) {
      check_largest_payoffs(prepared, intervals);
      SafetyBounds bounds =
          share_slack(trunk, prepared.inputs.blueprint->table(trunk), prepared.slots,
                      prepared.job().solver.weights, std::move(*ports));
      outline.slack = std::move(bounds.slack);
      outline.blueprint_welfare = bounds.blueprint_welfare;
      if (prepared.job().safety.floors.any())
        outline.blueprint_payoffs = std::move(bounds.blueprint_payoffs);
      outline.blueprint_exploitability =
          seeks_equilibrium(prepared.inputs.mode) ? 0 : bounds.blueprint_exploitability;
    }
    return std::move(outline);
  });
}

/// A file without hashes of the rules still tells most edits by the blueprint's welfare.
void check_same_game(const JobSpec& job, const Outline& stored, const Outline& present) {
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

std::unique_ptr<PreparedJob> prepare(const Context& context, Inputs inputs, Extent extent) {
  std::optional<Trunk> trunk;
  stoppable_together(context, "cutting", [&] { trunk.emplace(*inputs.game, inputs.depth()); });
  Outline surveyed{.roots = survey_roots(context, *trunk, is_users_game(inputs.job.game))};
  if (inputs.is_solved_whole() &&
      must_stay_whole(inputs.mode, inputs.job.safety, trunk->region().players())) {
    for (RootSurvey& root : surveyed.roots) root.first_root = 0;
  }
  // No size depends on the blueprint.
  if (extent == Extent::kBounds) supply_blueprint(context, inputs);
  auto prepared =
      std::make_unique<PreparedJob>(std::move(inputs), std::move(*trunk), std::move(surveyed));
  stoppable_together(context, "cutting",
                     [&] { check_order_of_play(prepared->job(), prepared->trunk()); });
  stoppable_together(context, "checking the blueprint", [&] {
    if (context.cluster().is_coordinator())
      prepared->inputs.blueprint->check(prepared->cut, prepared->slots.mediator());
  });
  prepared->outline = measure_all(context, *prepared, extent);
  if (prepared->outline.offsets != prepared->trunk().offsets) {
    // Only a census tells the offsets, and the bounds need them.
    prepared->cut.set_offsets(prepared->outline.offsets);
    if (extent == Extent::kBounds) prepared->outline = measure_all(context, *prepared, extent);
  }
  context.cluster().together([&] { check_fixed_payoffs(*prepared); });
  return prepared;
}

std::unique_ptr<PreparedJob> open_prepared(const Context& context, Inputs inputs, Recheck recheck) {
  Outline stored;
  context.cluster().together([&] { stored = RunFolder(inputs.job.output).read_outline(); });
  return open_prepared(context, std::move(inputs), std::move(stored), recheck);
}

std::unique_ptr<PreparedJob> open_prepared(const Context& context, Inputs inputs, Outline stored,
                                           Recheck recheck) {
  const JobSpec job = inputs.job;
  supply_blueprint(context, inputs);
  const bool is_for_other_diagrams = stored.diagram && stored.diagram != diagram_of(job);
  const bool is_outdated =
      stored.rules.empty() ||
      (recheck != Recheck::kAsBuilt && (!stored.blueprint_exploitability || is_for_other_diagrams));
  if (is_outdated || (recheck == Recheck::kAllRules && is_users_game(job.game.name))) {
    auto prepared = prepare(context, std::move(inputs));
    context.cluster().together([&] { check_same_game(job, stored, prepared->outline); });
    // The subgames were packed by their flows, which may have changed, and their shards must stay.
    for (const auto subgame : indices(stored.subgames.size()))
      prepared->outline.subgames[subgame].shard = stored.subgames[subgame].shard;
    prepared->is_stored = !is_outdated;
    return prepared;
  }
  std::unique_ptr<PreparedJob> prepared;
  stoppable_together(context, "cutting", [&] {
    Trunk trunk(*inputs.game, inputs.depth());
    if (trunk.root_count() != stored.roots.size()) refuse_changed_rules(job, "the trunk");
    prepared =
        std::make_unique<PreparedJob>(std::move(inputs), std::move(trunk), std::move(stored));
    prepared->is_stored = true;
    if (prepared->slots.size() != prepared->outline.slack.size() ||
        rules_of(job, prepared->trunk()) != prepared->outline.rules.back())
      refuse_changed_rules(job, "the trunk");
  });
  return prepared;
}

}  // namespace efce
