#include "solvers/spaces/plan_space.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/game/chance.hpp"
#include "model/plan/mixture.hpp"
#include "model/size/limits.hpp"
#include "solvers/spaces/decomposer.hpp"
#include "solvers/spaces/diagram.hpp"
#include "solvers/spaces/equations.hpp"

namespace efce {
namespace {

/// Every table that meets the equations of these extensions is a plan. For a sealed mediator that
/// holds only with two players and no chance.
template <typename Extensions>
class ConsistentTables final : public PlanSpace {
 public:
  [[nodiscard]] bool takes_any_blueprint() const override { return true; }

  [[nodiscard]] std::unique_ptr<ScaledExtensions> extensions(const Region& region,
                                                             Scope /*scope*/) const override {
    return std::make_unique<Extensions>(region);
  }
  [[nodiscard]] std::optional<DiagramSize> measure(const Region& /*region*/, Scope /*scope*/,
                                                   std::int64_t /*most_flows*/) const override {
    return DiagramSize();
  }

  [[nodiscard]] Heads heads(const Region& /*trunk*/, const Region& /*subgame*/) const override {
    return {};
  }
  [[nodiscard]] std::shared_ptr<const Region> opening(const Region& trunk,
                                                      const Heads& /*heads*/) const override {
    // The pointer owns nothing.
    return {std::shared_ptr<void>(), &trunk};
  }
};

/// Otherwise a plan is a distribution over pure profiles, which a diagram draws. Its
/// entries do not say how the advice in the trunk is jointly distributed, unless it is a product.
class FullDiagram : public PlanSpace {
 public:
  [[nodiscard]] bool takes_any_blueprint() const override { return false; }

  [[nodiscard]] std::unique_ptr<ScaledExtensions> extensions(const Region& region,
                                                             Scope scope) const override {
    if (auto diagram = Diagram::with_few_flows(region, scope)) return diagram;
    const auto size = measure(region, scope, limits::kFlows);
    if (!size)
      throw limits::RegionTooLarge(fmt::format("a diagram has over {} flows", limits::kFlows));
    return std::make_unique<Diagram>(region, scope, size->order);
  }
  [[nodiscard]] std::optional<DiagramSize> measure(const Region& region, Scope scope,
                                                   std::int64_t most_flows) const override {
    return measure_diagram(region, most_flows, scope);
  }

  [[nodiscard]] Heads heads(const Region& trunk, const Region& subgame) const override {
    return list_heads(trunk, subgame);
  }
  [[nodiscard]] std::shared_ptr<const Region> opening(const Region& trunk,
                                                      const Heads& heads) const override {
    return std::make_shared<const Region>(make_rim(trunk, heads));
  }
};

/// The same plans, of which a search holds only those that pricing has found.
class GrownPlans final : public FullDiagram {
 public:
  explicit GrownPlans(DiagramUse use) : use_(use) {}

  [[nodiscard]] DiagramUse use() const override { return use_; }

 private:
  DiagramUse use_;
};

/// What the choice of a plan space goes by.
struct Traits {
  MediatorKind mediator = MediatorKind::kSealed;
  std::size_t players = 0;
  bool has_chance = false;

  [[nodiscard]] bool need_diagram() const {
    return mediator == MediatorKind::kSealed && (has_chance || !has_pairs(players));
  }
};

Traits traits_of(const Region& subgame, MediatorKind mediator) {
  return {mediator, subgame.trees.size(), subgame.has_chance};
}

const PlanSpace& choose_plan_space(const Traits& traits, DiagramUse use = DiagramUse::kFull) {
  static const ConsistentTables<ForwardEquations> informed_plans;
  static const ConsistentTables<Decomposition> consistent_tables;
  static const FullDiagram full_diagram;
  static const GrownPlans grown_diagram(DiagramUse::kGrown);
  static const GrownPlans grown_then_full(DiagramUse::kGrownThenFull);
  if (traits.mediator == MediatorKind::kInformed) return informed_plans;
  if (!traits.need_diagram()) return consistent_tables;
  if (use == DiagramUse::kFull) return full_diagram;
  return use == DiagramUse::kGrown ? grown_diagram : grown_then_full;
}

/// A full diagram is small if it has no more flows for each entry than this, and no more flows in
/// all than the second figure. One with the third figure for each entry is small at any size.
constexpr std::int64_t kSmallFlowsPerEntry = 10;
constexpr std::int64_t kSmallFlows = 5'000'000;
constexpr std::int64_t kAlwaysSmallFlowsPerEntry = 2;
/// So few flows are quicker to solve than to grow, whatever the entries.
constexpr std::int64_t kTinyFlows = 1'000;
/// A full diagram of this many flows is counted in a moment, and solved in seconds. Under a cut a
/// grown diagram holds only some of the plans, so a larger full one is worth its time there.
constexpr std::int64_t kAffordableFlows = 500'000;
constexpr std::int64_t kAffordableFlowsUnderACut = 2'000'000;

}  // namespace

const PlanSpace& plan_space_of(const Region& subgame, MediatorKind mediator, DiagramUse use) {
  return choose_plan_space(traits_of(subgame, mediator), use);
}

std::optional<DiagramChoice> choose_diagram(const Region& subgame, MediatorKind mediator,
                                            DiagramKind kind, std::int64_t most_flows) {
  if (!traits_of(subgame, mediator).need_diagram()) return DiagramChoice();
  if (kind == DiagramKind::kGrown) return DiagramChoice{DiagramUse::kGrown};
  if (kind == DiagramKind::kFull) {
    const auto size = measure_diagram(subgame, most_flows);
    return size ? std::optional(DiagramChoice{DiagramUse::kFull, *size}) : std::nullopt;
  }
  const std::int64_t entries = subgame.layout.entries();
  const std::int64_t small = std::max({kTinyFlows, kAlwaysSmallFlowsPerEntry * entries,
                                       std::min(kSmallFlowsPerEntry * entries, kSmallFlows)});
  const bool is_cut = !starts_the_game(subgame);
  const std::int64_t affordable = std::min(
      std::max(small, is_cut ? kAffordableFlowsUnderACut : kAffordableFlows), limits::kFlows);
  const auto size = measure_diagram(subgame, std::min(affordable, most_flows));
  if (!size && most_flows < affordable) return {};
  if (!size || size->terms > limits::kFlowTerms) return DiagramChoice{DiagramUse::kGrown};
  return DiagramChoice{
      size->flows <= small || is_cut ? DiagramUse::kFull : DiagramUse::kGrownThenFull, *size};
}

const PlanSpace& plan_space_of(const GameSize& game, MediatorKind mediator) {
  return choose_plan_space({mediator, game.players.size(), game.has_chance});
}
const PlanSpace& plan_space_of(const Game& game, MediatorKind mediator) {
  return choose_plan_space({mediator, players_of(game).size(), has_chance(game)});
}

}  // namespace efce
