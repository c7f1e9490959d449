#include "solvers/reduce.hpp"

#include <algorithm>

#include "solvers/presolve.hpp"

namespace efce {
namespace {

/// The part of the tolerances that may go to taking nearly equal constants as equal. The incumbent
/// keeps ten times as much in reserve.
constexpr double kLeeway = 1e-4;

}  // namespace

Folded reduce(Circuit circuit, std::span<double> weights, const Goal& goal) {
  Folded result{std::move(circuit), {}};
  const double leeway = kLeeway * std::min(goal.safety_tolerance, goal.solver_tolerance);
  // The paper's self-play starts at random, which no symmetry survives.
  if (goal.objective == Objective::kWelfare) {
    if (const auto symmetry = find_symmetry(result.circuit, leeway))
      result = fold(result.circuit, *symmetry, weights);
  }
  result.circuit = presolve(std::move(result.circuit), weights);
  return result;
}

}  // namespace efce
