#include "solvers/formulation/problem.hpp"

#include <algorithm>

#include "solvers/circuit/circuit_lp.hpp"
#include "solvers/formulation/incentives.hpp"

namespace efce {
namespace {

/// Payoffs that all lie far from 0 make every value a small difference of large ones, on which
/// first-order methods crawl. Taking a constant off them changes neither a trigger's gain nor a
/// pooled port's bound. It would change the bound on a single head, whose reach is not fixed.
double payoff_offset(const Problem& problem) {
  double least = kInfinity;
  double most = -kInfinity;
  for (const Leaf& leaf : problem.subgame.leaves) {
    least = std::min({least, leaf.payoffs[0], leaf.payoffs[1]});
    most = std::max({most, leaf.payoffs[0], leaf.payoffs[1]});
  }
  const double nearest = std::clamp(0.0, least, most);
  return std::abs(nearest) > problem.payoff_scale ? nearest : 0;
}

}  // namespace

BuiltCircuit build_circuit(const Problem& problem, const ScaledExtensions& extensions,
                           std::span<const double> blueprint, CircuitScale scale) {
  const Region& subgame = problem.subgame;
  std::vector<Entry> leaf_entries;
  leaf_entries.reserve(subgame.leaves.size());
  for (const Leaf& leaf : subgame.leaves) leaf_entries.push_back(subgame.entry(leaf.sequences));

  CircuitBuilder builder(extensions, blueprint, scale);
  const double offset = payoff_offset(problem);
  for (const Player player : {0, 1})
    add_incentives(problem, player, problem.bounds == BoundsKind::kPooled ? offset : 0,
                   leaf_entries, builder);
  if (offset != 0)
    builder.add_constant(builder.scaled(problem.weights.welfare({offset, offset}) * problem.reach));
  for (const auto leaf : indices(leaf_entries.size())) {
    const auto& [sequences, payoffs, chance] = subgame.leaves[leaf];
    builder.add_payoff(leaf_entries[leaf], chance * problem.weights.welfare({payoffs[0] - offset,
                                                                             payoffs[1] - offset}));
  }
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
