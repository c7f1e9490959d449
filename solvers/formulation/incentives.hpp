// The constraints (A) to (D) of problem.hpp, with the gates for the values that they bound,
// and its objective.
#pragma once

#include <span>

#include "solvers/formulation/circuit_builder.hpp"

namespace efce {

/// What the trunk's triggers take from the subgames of a joint run.
struct TrunkPorts {
  /// The builder's place for the trunk's first slot, which the others follow.
  Entry first_slot;
  /// The `port_counts` and the `gains` of the `JointSurvey`.
  std::span<const double> counts;
  std::span<const std::vector<double>> gains;
};

struct IncentiveTerms {
  /// The offsets are taken off each player's payoffs, and given back to the welfare for the
  /// probability `reach`.
  Payoffs offsets{};
  double reach = 0;
  /// The trunk's ports if the problem's region is the trunk, and otherwise null.
  const TrunkPorts* ports = nullptr;
};

/// Adds all players' constraints, and leaves the welfare as the open form.
void add_incentives_and_welfare(const Problem& problem, const IncentiveTerms& terms,
                                CircuitBuilder& builder);

}  // namespace efce
