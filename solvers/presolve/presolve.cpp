#include "solvers/presolve/presolve.hpp"

#include <algorithm>
#include <cassert>

#include "solvers/circuit/levels.hpp"
#include "solvers/presolve/dominance.hpp"
#include "solvers/presolve/forced_zeros.hpp"
#include "solvers/presolve/unread.hpp"

namespace efce {

double folding_leeway(const TerminationCriteria& criteria) {
  // `TerminationCriteria` keeps a margin of 1e-3 of each tolerance, which covers this.
  constexpr double kLeeway = 1e-4;
  return kLeeway * std::min(criteria.safety_tolerance, criteria.solver_tolerance);
}

Folded presolve(Circuit circuit, std::span<double> shares, const TerminationCriteria& criteria,
                bool may_force_zeros) {
  if (!circuit.dense_gates.empty()) return {std::move(circuit), {}};
  Folded result{remove_unread(std::move(circuit)), {}};
  // The paper's self-play starts at random, which no symmetry survives.
  if (maximises_welfare(criteria.mode)) {
    if (const auto symmetry = find_symmetry(result.circuit, folding_leeway(criteria)))
      result = fold(result.circuit, *symmetry, shares);
  }
  result.circuit = remove_dominated(std::move(result.circuit), shares);
  if (const ZeroWires zeros = may_force_zeros ? find_forced_zeros(result.circuit) : ZeroWires();
      !zeros.empty())
    result.circuit =
        remove_dominated(remove_zeros(std::move(result.circuit), zeros, shares), shares);
  result.circuit = sorted_by_level(std::move(result.circuit));
  assert(!broken_invariant(result.circuit));
  return result;
}

}  // namespace efce
