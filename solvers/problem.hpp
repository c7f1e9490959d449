// One subgame's problem: the most welfare that its safety bounds allow.
#pragma once

#include <cmath>
#include <span>

#include "model/blueprint.hpp"
#include "model/settings.hpp"
#include "model/values.hpp"
#include "solvers/circuit.hpp"

namespace efce {

/// The circuit's size for one of probability and for one of payoff.
struct Scale {
  double probability = 1;
  double payoff = 1;
};

struct Problem {
  const Region& subgame;
  const Blueprint& blueprint;
  const TrunkSlots& slots;
  /// From `share_slack`.
  std::span<const double> slack;
  Bounds bounds = Bounds::kPooled;
  /// For the equilibrium of a whole game: no trigger may gain, whatever the blueprint allows.
  bool whole_game = false;
  double payoff_scale = 1;
  std::size_t subgame_count = 1;
  /// The blueprint's probability of ending in this subgame, which no refinement changes.
  double reach = 1;

  [[nodiscard]] double unit() const { return subgame_unit(payoff_scale, reach, subgame_count); }
  /// A scale in which the unit is 1. It changes payoffs by a power of 2, which keeps them exact.
  [[nodiscard]] Scale scale() const {
    const double payoff = std::ldexp(1.0, -std::ilogb(payoff_scale) - 1);
    return {1 / (unit() * payoff), payoff};
  }
};

struct BuiltCircuit {
  Circuit circuit;
  /// The objective's value at the blueprint.
  double blueprint_welfare = 0;
};

/// `blueprint` is the problem's blueprint for its subgame.
BuiltCircuit build_circuit(const Problem& problem, std::span<const double> blueprint, Scale scale);

}  // namespace efce
