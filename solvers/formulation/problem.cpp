#include "solvers/formulation/problem.hpp"

#include <algorithm>
#include <numeric>

#include "solvers/circuit/circuit_lp.hpp"
#include "solvers/formulation/incentives.hpp"

namespace efce {
namespace {

BuiltCircuit finish_circuit(const Problem& problem, CircuitBuilder& builder) {
  const auto offsets = PayoffIntervals::of(problem.subgame).offsets(problem.payoff_scale);
  add_incentives_and_welfare(problem, {offsets, problem.reach}, builder);
  return builder.end_objective();
}

}  // namespace

PayoffIntervals PayoffIntervals::of(const Region& region) {
  PayoffIntervals found;
  for (const Leaf leaf : region.leaves) {
    for (const Player player : region.players()) {
      const double payoff = region.payoff_at(leaf, player);
      found.intervals[player].include({payoff, payoff});
    }
  }
  return found;
}

PayoffIntervals& PayoffIntervals::operator+=(const PayoffIntervals& other) {
  for (const auto seat : indices(kMaxPlayers)) intervals[seat].include(other.intervals[seat]);
  return *this;
}

Payoffs PayoffIntervals::offsets(double payoff_scale) const {
  Payoffs result{};
  for (const auto seat : indices(kMaxPlayers)) {
    const auto [least, most] = intervals[seat];
    const double nearest = least <= most ? std::clamp(0.0, least, most) : 0;
    if (std::abs(nearest) > payoff_scale) result[seat] = nearest;
  }
  return result;
}

double PayoffIntervals::least_welfare(const Problem& problem) const {
  if (!problem.may_be_infeasible()) return -kInfinity;
  return problem.reach / problem.unit() *
         problem.weights.welfare(problem.subgame.players(), [&](Player player) {
           return problem.weights[player] > 0 ? intervals[player].least : intervals[player].most;
         });
}

BuiltCircuit build_circuit(const Problem& problem, const ScaledExtensions& extensions,
                           std::span<const double> blueprint, CircuitScale scale) {
  CircuitBuilder builder(blueprint, scale);
  extensions.for_each(builder);
  return finish_circuit(problem, builder);
}

Circuit build_table_circuit(const Problem& problem, std::span<const double> blueprint) {
  std::vector<Entry> inputs(problem.subgame.layout.own_entries());
  std::iota(inputs.begin(), inputs.end(), Entry());
  CircuitBuilder builder(blueprint, problem.circuit_scale(), inputs);
  return finish_circuit(problem, builder).circuit;
}

BuiltCircuit build_circuit(const Problem& problem, CircuitScale scale) {
  const auto extensions = problem.extensions();
  return build_circuit(problem, *extensions,
                       extensions->extend(problem.blueprint.table(problem.subgame)), scale);
}

LinearProgram subgame_lp(const Problem& problem, CircuitScale scale) {
  const Circuit circuit = build_circuit(problem, scale).circuit;
  LinearProgram program = as_linear_program(circuit).program;
  program.constant -= problem.welfare_offset() * scale.probability * scale.payoff;
  return program;
}

}  // namespace efce
