#include "solvers/spaces/plan_space.hpp"

#include "model/game/chance.hpp"
#include "solvers/spaces/decomposer.hpp"
#include "solvers/spaces/diagram.hpp"

namespace efce {
namespace {

/// Without chance, every table that meets the consistency equations is a plan.
class ConsistentTables final : public PlanSpace {
 public:
  [[nodiscard]] bool takes_any_blueprint() const override { return true; }

  [[nodiscard]] std::unique_ptr<ScaledExtensions> extensions(const Region& region,
                                                             Scope /*scope*/) const override {
    return std::make_unique<Decomposition>(region);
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

/// With chance, a plan is a distribution over pairs of pure strategies, which a diagram draws. Its
/// entries do not say how the advice in the trunk is jointly distributed, unless it is a product.
class FullDiagram final : public PlanSpace {
 public:
  [[nodiscard]] bool takes_any_blueprint() const override { return false; }

  [[nodiscard]] std::unique_ptr<ScaledExtensions> extensions(const Region& region,
                                                             Scope scope) const override {
    return std::make_unique<Diagram>(region, scope);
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

const PlanSpace& choose_plan_space(bool has_chance) {
  static const ConsistentTables consistent_tables;
  static const FullDiagram full_diagram;
  if (has_chance) return full_diagram;
  return consistent_tables;
}

}  // namespace

const PlanSpace& plan_space_of(const Region& subgame) {
  return choose_plan_space(subgame.has_chance);
}
const PlanSpace& plan_space_of(const GameSize& game) { return choose_plan_space(game.has_chance); }
const PlanSpace& plan_space_of(const Game& game) { return choose_plan_space(has_chance(game)); }

}  // namespace efce
