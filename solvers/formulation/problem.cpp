#include "solvers/formulation/problem.hpp"

#include <algorithm>

#include "solvers/circuit/circuit_lp.hpp"
#include "solvers/formulation/incentives.hpp"

namespace efce {

PayoffInterval PayoffInterval::of(const Region& region) {
  PayoffInterval interval;
  for (const Leaf& leaf : region.leaves) {
    for (const double payoff : leaf.payoffs) interval += {payoff, payoff};
  }
  return interval;
}

PayoffInterval& PayoffInterval::operator+=(const PayoffInterval& other) {
  return *this = {std::min(least, other.least), std::max(most, other.most)};
}

double PayoffInterval::offset(double payoff_scale) const {
  const double nearest = std::clamp(0.0, least, most);
  return std::abs(nearest) > payoff_scale ? nearest : 0;
}

BuiltCircuit build_circuit(const Problem& problem, const ScaledExtensions& extensions,
                           std::span<const double> blueprint, CircuitScale scale) {
  CircuitBuilder builder(blueprint, scale);
  extensions.for_each(builder);
  const double offset = PayoffInterval::of(problem.subgame).offset(problem.payoff_scale);
  add_incentives_and_welfare(problem, {offset, problem.reach}, builder);
  return builder.end_objective();
}

BuiltCircuit build_circuit(const Problem& problem, CircuitScale scale) {
  const ScaledExtensions extensions(problem.subgame);
  return build_circuit(problem, extensions,
                       extensions.extend(problem.blueprint.table(problem.subgame)), scale);
}

LinearProgram subgame_lp(const Problem& problem, CircuitScale scale) {
  const Circuit circuit = build_circuit(problem, scale).circuit;
  return as_linear_program(circuit).program;
}

}  // namespace efce
