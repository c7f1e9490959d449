// A game with its blueprint, cut and given its safety bounds on one thread: all that the solvers
// need.
#pragma once

#include <memory>

#include "model/size/census.hpp"
#include "solvers/formulation/problem.hpp"
#include "solvers/formulation/safety_bounds.hpp"
#include "tests/support/built_in_game.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/random_game.hpp"

namespace efce::test {

class CutGame {
 public:
  CutGame(std::unique_ptr<Game> own_game, std::unique_ptr<Blueprint> own_blueprint, int depth,
          BoundsKind own_bounds = BoundsKind::kPooled, Concept solution_concept = Concept::kEfce,
          WelfareWeights own_weights = {})
      : game(std::move(own_game)),
        blueprint(std::move(own_blueprint)),
        bounds(own_bounds),
        safety{.solution_concept = solution_concept},
        weights(std::move(own_weights)),
        cut(Cut::of(*game, depth)),
        slots(trunk(), safety) {
    PortSums sums(slots);
    Census census = Census::of(trunk());
    for (const auto subgame : indices(cut.subgame_count())) {
      subgames.push_back(cut.subgame(subgame));
      const PortValues ports = evaluate_ports(subgames.back(), blueprint->table(subgames.back()),
                                              slots, bounds, weights);
      sums.add(ports);
      reaches_.push_back(ports.reach);
      census += Census::of(subgames.back());
    }
    slack_ = share_slack(trunk(), blueprint->table(trunk()), slots, weights, sums).slack;
    size = census.size();
  }

  static CutGame random(int seed, int depth, BoundsKind bounds = BoundsKind::kPooled) {
    return {random_game(seed), random_blueprint(seed), depth, bounds};
  }

  /// On a row of cells, with three shots.
  static CutGame battleship(int cells, std::unique_ptr<Blueprint> blueprint, int depth) {
    const Parameters parameters{
        {"width", cells}, {"height", 1}, {"ship_length", 1}, {"shots", 3}, {"loss_multiplier", 2}};
    return {built_in_game("battleship", parameters), std::move(blueprint), depth};
  }

  [[nodiscard]] const Region& trunk() const { return cut.trunk().region(); }
  /// The same game under the same concept and weights, by the definitions.
  [[nodiscard]] NaiveGame naive() const {
    return NaiveGame(*game, safety.solution_concept, weights);
  }
  [[nodiscard]] double welfare(const Region& subgame, const Table& table) const {
    return evaluate_subgame(subgame, table, slots, weights).welfare;
  }
  [[nodiscard]] Problem problem(std::size_t subgame, Mode mode = Mode::kRefine,
                                DiagramUse use = DiagramUse::kFull) const {
    return {.subgame = subgames[subgame],
            .blueprint = *blueprint,
            .slots = slots,
            .slack = slack_,
            .bounds = bounds,
            .mode = mode,
            .weights = weights,
            .payoff_scale = size.payoff_scale,
            .subgame_count = subgames.size(),
            .reach = reaches_[subgame],
            .space = plan_space_of(subgames[subgame], safety.mediator, use)};
  }

  std::unique_ptr<Game> game;
  std::unique_ptr<Blueprint> blueprint;
  BoundsKind bounds;
  SafetySettings safety;
  WelfareWeights weights;
  Cut cut;
  TrunkSlots slots;
  std::vector<Region> subgames;
  GameSize size;

 private:
  std::vector<double> slack_;
  std::vector<double> reaches_;
};

}  // namespace efce::test
