// Plays many games under the mediator's advice.
#pragma once

#include "pipeline/play/deviator.hpp"

namespace efce {

struct Simulation {
  std::int64_t games = 0;
  ByPlayer<double> mean_payoffs;
  /// The standard errors of the mean payoffs, which are 0 after a single game.
  ByPlayer<double> standard_errors;
};

/// Plays the games. All players obey, unless one of them is the `deviator`. The result depends on
/// the seed, and not on how many subgames the plan can hold.
Simulation simulate(Plan& plan, std::int64_t games, std::uint64_t seed,
                    Deviator* deviator = nullptr);

}  // namespace efce
