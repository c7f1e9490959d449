// One subgame's problem. Over the subgame's entries x, with the trunk's fixed at the blueprint's:
//
//     maximise    sum over its leaves z of (w1 u1(z) + w2 u2(z) + ...) chance(z) x[s(z)]
//     subject to  x is a plan,
//            (A)  gain(t) <= budget(t)                  for each trigger t in the subgame,
//            (B)  obey(port) >= least(port)             for each port into it,
//            (C)  deviate(port; t) <= most(port, t)     for each port that disobeying the trunk
//                                                       trigger t can lead to,
//            (D)  payoff >= floor                       for each player who has a floor.
//
// model/plan/values.hpp defines the values, and safety_bounds.hpp the ports' bounds. The
// problem is that of Ling and Fang, "Safe Subgame Resolving for Extensive Form Correlated
// Equilibrium", AAAI 2022, with the corrections that docs/paper.md lists.
#pragma once

#include <cmath>
#include <span>

#include "model/linear_program.hpp"
#include "model/plan/blueprint.hpp"
#include "model/plan/values.hpp"
#include "model/settings.hpp"
#include "solvers/circuit/circuit.hpp"
#include "solvers/spaces/plan_space.hpp"

namespace efce {

/// The factors by which a circuit multiplies the game's probabilities and its payoffs.
struct CircuitScale {
  double probability = 1;
  double payoff = 1;
};

/// A player's floor in the whole game, and their payoff there under the blueprint. Both are less
/// `Region::offsets`.
struct PayoffFloor {
  Player player = 0;
  double least = 0;
  double blueprint = 0;
};

struct Problem {
  const Region& subgame;
  const Blueprint& blueprint;
  const TrunkSlots& slots;
  /// The slack of each trunk slot, from `share_slack`.
  std::span<const double> slack;
  BoundsKind bounds = BoundsKind::kPooled;
  Mode mode = Mode::kRefine;
  WelfareWeights weights;
  double payoff_scale = 1;
  std::size_t subgame_count = 1;
  /// The blueprint's probability of ending in this subgame, which no refinement changes.
  double reach = 1;
  /// If set, the problem is a piece of joint/problem.hpp: its ports are outputs, and have no
  /// bounds.
  bool is_piece = false;
  const PlanSpace& space = plan_space_of(subgame, slots.mediator());
  /// Whether the circuit may have dense gates, which not every solver takes.
  bool allows_dense_gates = false;
  /// In a subgame a payoff may fall by as much as its floor lies below the blueprint's. So unless
  /// that is 0, there is only one subgame.
  std::vector<PayoffFloor> floors;

  /// The splits and sums of a subgame that is refined by itself.
  [[nodiscard]] std::unique_ptr<ScaledExtensions> extensions() const {
    return space.extensions(subgame, PlanSpace::Scope::kSubgame);
  }
  /// The same problem in another region.
  [[nodiscard]] Problem in(const Region& region) const {
    return {region,
            blueprint,
            slots,
            slack,
            bounds,
            mode,
            weights,
            payoff_scale,
            subgame_count,
            reach,
            is_piece,
            space,
            allows_dense_gates,
            floors};
  }
  /// Whether the constraints may rule out some advice. They cannot if the blueprint meets them and
  /// gives every advice.
  [[nodiscard]] bool may_force_zeros() const {
    return seeks_equilibrium(mode) || !blueprint.has_full_support();
  }
  /// Whether there may be no feasible plan at all. Without floors there is always an equilibrium.
  [[nodiscard]] bool may_be_infeasible() const {
    return seeks_equilibrium(mode) && !floors.empty();
  }
  /// The circuit's objective leaves out this constant, which comes from `Region::offsets`.
  [[nodiscard]] double welfare_offset() const { return reach * weights.welfare(subgame.offsets); }
  /// The subgame's tolerances are fractions of this.
  [[nodiscard]] double unit() const { return subgame_unit(payoff_scale, reach, subgame_count); }
  /// A scale in which the unit is 1. It changes payoffs by a power of 2, which keeps them exact.
  [[nodiscard]] CircuitScale circuit_scale() const {
    const double payoff = std::ldexp(1.0, -std::ilogb(payoff_scale) - 1);
    return {1 / (unit() * payoff), payoff};
  }
};

struct BuiltCircuit {
  Circuit circuit;
  /// The objective's value at the blueprint.
  double blueprint_welfare = 0;
};

/// Each player's least and largest payoff, less `Region::offsets`.
struct PayoffIntervals {
  struct Interval {
    double least = kInfinity;
    double most = -kInfinity;

    void include(const Interval& other) {
      least = std::min(least, other.least);
      most = std::max(most, other.most);
    }
  };

  BySeat<Interval> intervals;

  static PayoffIntervals of(const Region& region);
  PayoffIntervals& operator+=(const PayoffIntervals& other);
  /// Payoffs that all lie far from 0 make every value a small difference of large ones, on which
  /// first-order methods crawl. These are the further constants to take off each player's.
  [[nodiscard]] Payoffs offsets(double payoff_scale) const;
  /// A welfare, in the problem's units, that no plan with these payoffs falls below. It is minus
  /// infinity if the problem is sure to be feasible.
  [[nodiscard]] double least_welfare(const Problem& problem) const;
};

/// `extensions` are those of the problem's subgame, and `blueprint` is its extended table.
BuiltCircuit build_circuit(const Problem& problem, const ScaledExtensions& extensions,
                           std::span<const double> blueprint, CircuitScale scale);

/// The circuit without any splits, whose inputs are the subgame's own entries.
Circuit build_table_circuit(const Problem& problem, std::span<const double> blueprint);

/// Builds the circuit alone, for a caller that needs no table back.
BuiltCircuit build_circuit(const Problem& problem, CircuitScale scale);

/// The problem without presolve, for other programs' solvers. Its optimal objective is the
/// subgame's welfare, negated and times both factors of the scale.
LinearProgram subgame_lp(const Problem& problem, CircuitScale scale = {});

}  // namespace efce
