#include "pipeline/aggregate/validator.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/plan/consistency.hpp"

namespace efce {
namespace {

constexpr int kBefore = 0;
constexpr int kAfter = 1;
/// How far below the blueprint's a fully safe plan's welfare may be, in payoff scales.
constexpr double kWelfareTolerance = 1e-9;
/// A trigger that play is less likely to reach has no conditional regret, as rounding would swamp
/// it.
constexpr double kLeastReach = 1e-9;

std::string place_of(std::int64_t subgame) {
  return subgame == kInTrunk ? "the trunk" : fmt::format("subgame {}", subgame);
}

Audit begin_audit(std::int64_t subgame, const Region& region, const Inconsistency& fault) {
  Audit audit{.census = Census::of(region), .consistency_error = fault.error};
  audit.regrets.fill(ByPlayer<ConditionalRegret>(region.trees.size()));
  if (fault.error > kConsistencyTolerance) {
    audit.inconsistency = fmt::format("in {}, {}", place_of(subgame), fault.description);
  }
  return audit;
}

std::string describe_excess(const Summary::Safety& safety, const TriggerRecord& worst) {
  return fmt::format(
      "its total excess is {:.3g}, and {:.3g} is allowed. The worst trigger is in {}: {}, gains "
      "{:.3g} by disobeying, and {:.3g} under the blueprint",
      safety.total_excess, safety.allowed, place_of(worst.subgame), trigger_text(worst),
      worst.refined_gain, worst.blueprint_gain);
}

/// Names the player whose payoff lies furthest below their floor.
std::string describe_shortfall(const Summary& summary) {
  const auto shortfall = [&](Player player) {
    return summary.floors[player] - summary.players[player].refined.payoff;
  };
  Player worst = 0;
  for (const Player player : players_of(summary.floors))
    worst = shortfall(player) > shortfall(worst) ? player : worst;
  return fmt::format(
      "its total excess is {:.3g}, and {:.3g} is allowed. Player {} gets {:.7g}, which is below "
      "their floor of {:.7g}",
      summary.safety.total_excess, summary.safety.allowed, worst + 1,
      summary.players[worst].refined.payoff, summary.floors[worst]);
}

/// A trigger's record, with all but its figures filled in.
TriggerRecord name_trigger(std::int64_t subgame, const SequenceTree& tree, Player player,
                           const Trigger& trigger) {
  if (trigger.infoset == kDummyInfoset)
    return {player + 1, TriggerRecord::kBeforeTheGame, TriggerRecord::kBeforeAdvice, subgame};
  const bool has_heard = tree.infoset_of(trigger.row) == trigger.infoset;
  return {player + 1, tree[trigger.infoset].number,
          has_heard ? tree.name(trigger.row).action : TriggerRecord::kBeforeAdvice, subgame};
}

/// Of equal regrets the first stays, and audits are added in a fixed order.
void keep_larger(ConditionalRegret& kept, const ConditionalRegret& other) {
  if (other.regret > kept.regret) kept = other;
}

}  // namespace

std::string trigger_text(const TriggerRecord& trigger) {
  if (trigger.infoset == TriggerRecord::kBeforeTheGame)
    return fmt::format("player {}, before the game", trigger.player);
  if (trigger.action == TriggerRecord::kBeforeAdvice)
    return fmt::format("player {}, before the advice at infoset {}", trigger.player,
                       trigger.infoset);
  return fmt::format("player {}, advised action {} at infoset {}", trigger.player, trigger.action,
                     trigger.infoset);
}

void Validator::keep_worst(std::vector<TriggerRecord>& triggers) const {
  const auto last = triggers.begin() + std::min(triggers.size(), standard_.listed);
  std::ranges::partial_sort(triggers, last, {}, [](const TriggerRecord& trigger) {
    return std::tuple(-trigger.excess, trigger.player, trigger.infoset, trigger.action);
  });
  triggers.erase(last, triggers.end());
}

ByPlayer<std::vector<double>> Validator::find_excess(std::int64_t subgame, const Region& region,
                                                     const BeforeAndAfter<Values>& values,
                                                     Audit& audit) const {
  ByPlayer<std::vector<double>> excess(region.trees.size());
  for (const Player player : trunk_.players()) {
    const SequenceTree& tree = region.trees[player];
    excess[player].assign(count_trigger_ids(slots_.triggers(player), tree), -kInfinity);
    for (const Infoset infoset : tree.infosets()) {
      if (!tree[infoset].own) continue;
      for (const Trigger& trigger : triggers_at(slots_.triggers(player), tree, infoset)) {
        TriggerRecord record = name_trigger(subgame, tree, player, trigger);
        for (const int plan : {kBefore, kAfter}) {
          const double reach = sum_obeyed(trigger, values[plan].reached[player]);
          const double gain = values[plan].gain[player][trigger.id];
          if (reach > kLeastReach)
            keep_larger(audit.regrets[plan][player], {gain / reach, reach, record});
        }
        record.blueprint_gain = values[kBefore].gain[player][trigger.id];
        record.refined_gain = values[kAfter].gain[player][trigger.id];
        const double budget =
            seeks_equilibrium(standard_.mode) ? 0 : std::max(0.0, record.blueprint_gain);
        record.excess = excess[player][trigger.id] = record.refined_gain - budget;
        if (std::isfinite(record.refined_gain)) audit.worst.push_back(record);
      }
    }
  }
  keep_worst(audit.worst);
  return excess;
}

Audit Validator::audit(std::int64_t subgame, const Region& region,
                       std::span<const double> blueprint, std::span<const double> refined,
                       const Mixture* mixture) const {
  Inconsistency fault = worst_inconsistency(region, refined, slots_.mediator());
  if (mixture != nullptr && fault.error <= kConsistencyTolerance) {
    Inconsistency mismatch = worst_mismatch(region, *mixture, blueprint, refined);
    if (mismatch.error > kConsistencyTolerance) fault = std::move(mismatch);
  }
  Audit audit = begin_audit(subgame, region, fault);
  BeforeAndAfter<Values> values{evaluate_subgame(region, blueprint, slots_, standard_.weights),
                                evaluate_subgame(region, refined, slots_, standard_.weights)};
  audit.excess = subgame_totals(region, slots_, find_excess(subgame, region, values, audit));
  for (const int plan : {kBefore, kAfter}) {
    audit.welfare[plan] = values[plan].welfare;
    audit.centred_welfare[plan] = values[plan].centred_welfare;
    audit.reached[plan] = borrowed_values(region, slots_, values[plan].reached);
    audit.gains[plan] = subgame_totals(region, slots_, values[plan].gain);
    audit.values[plan] = std::move(values[plan].contributions);
  }
  return audit;
}

void Validator::add(const Audit& audit) {
  for (const int plan : {kBefore, kAfter}) {
    values_[plan].resize(slots_.size());
    reached_[plan].resize(slots_.sequence_slots());
    gains_[plan].resize(slots_.sequence_slots());
    add_contributions(audit.values[plan], values_[plan]);
    add_contributions(audit.gains[plan], gains_[plan]);
    add_contributions(audit.reached[plan], reached_[plan]);
    all_.centred_welfare[plan] += audit.centred_welfare[plan];
    for (const Player player : trunk_.players())
      keep_larger(all_.regrets[plan][player], audit.regrets[plan][player]);
  }
  excess_.resize(slots_.sequence_slots());
  add_contributions(audit.excess, excess_);
  all_.census += audit.census;
  if (audit.consistency_error > all_.consistency_error) {
    all_.consistency_error = audit.consistency_error;
    all_.inconsistency = audit.inconsistency;
  }
  all_.worst.insert(all_.worst.end(), audit.worst.begin(), audit.worst.end());
  if (all_.worst.size() / 4 > standard_.listed) keep_worst(all_.worst);
}

void Validator::hold_to_rules(const BeforeAndAfter<Values>& values, Summary& summary) const {
  summary.mediator = slots_.mediator();
  for (const Player player : trunk_.players()) {
    if (slots_.triggers(player).is_committed()) summary.committed.push_back(player);
    if (!standard_.floors.any()) continue;
    const auto payoff = [&](int plan) { return values[plan].obey[player][kEmptySequence]; };
    summary.floors.push_back(
        standard_.floors.of(player, summary.players[player].blueprint.payoff, 0));
    const double floor = standard_.floors.of(player, payoff(kBefore), trunk_.offsets[player]);
    summary.safety.total_excess += std::max(0.0, floor - payoff(kAfter));
  }
}

Verdict Validator::conclude(std::span<const double> blueprint, std::span<const double> refined) && {
  add(begin_audit(kInTrunk, trunk_, worst_inconsistency(trunk_, refined, slots_.mediator())));
  const auto evaluate = [&](int plan, std::span<const double> table) {
    Values whole = evaluate_trunk(trunk_, table, slots_, standard_.weights, values_[plan]);
    whole.centred_welfare += all_.centred_welfare[plan];
    for (const Player player : trunk_.players()) {
      std::vector<double>& reached = whole.reached[player];
      const auto below =
          std::span(reached_[plan]).subspan(slots_.of(player, kEmptySequence), reached.size());
      sum_upwards(trunk_.trees[player], below);
      std::ranges::transform(reached, below, reached.begin(), std::plus{});
    }
    return whole;
  };
  const BeforeAndAfter<Values> values{evaluate(kBefore, blueprint), evaluate(kAfter, refined)};
  const auto excess = find_excess(kInTrunk, trunk_, values, all_);

  Summary summary{.complete = true, .game = all_.census.size()};
  summary.game.payoff_scale = standard_.scale.value_or(summary.game.payoff_scale);
  const double offset = standard_.weights.welfare(trunk_.offsets);
  summary.welfare = {values[kBefore].centred_welfare + offset,
                     values[kAfter].centred_welfare + offset};
  summary.safety = {.max_excess = all_.worst.empty() ? 0 : std::max(0.0, all_.worst.front().excess),
                    .allowed = standard_.tolerance * summary.game.payoff_scale,
                    .max_flow_error = all_.consistency_error};
  for (const Player player : trunk_.players()) {
    const auto total = [&](std::span<const double> gains, std::span<const double> below) {
      return trunk_totals(trunk_, slots_, player, gains, below).whole;
    };
    const auto figures = [&](int plan) {
      return PlayerFigures{
          .payoff = values[plan].obey[player][kEmptySequence] + trunk_.offsets[player],
          .exploitability = total(values[plan].gain[player], gains_[plan]),
          .conditional_regret = all_.regrets[plan][player].regret};
    };
    summary.players.push_back({figures(kBefore), figures(kAfter)});
    summary.safety.total_excess += total(excess[player], excess_);
  }
  const double gained = summary.safety.total_excess;
  hold_to_rules(values, summary);
  summary.safe =
      all_.inconsistency.empty() && summary.safety.total_excess <= summary.safety.allowed;
  summary.fully_safe = summary.safe && values[kAfter].centred_welfare >=
                                           values[kBefore].centred_welfare -
                                               kWelfareTolerance * summary.game.payoff_scale;
  summary.equilibrium = is_equilibrium(summary);
  fill_pairs(summary);

  std::string fault = all_.inconsistency;
  if (!summary.safe && fault.empty()) {
    fault = summary.safety.total_excess > 2 * gained
                ? describe_shortfall(summary)
                : describe_excess(summary.safety, all_.worst.at(0));
  }
  return {summary, std::move(all_.worst), std::move(fault),
          std::ranges::max(all_.regrets[kAfter], {}, &ConditionalRegret::regret)};
}

}  // namespace efce
