// The simplex method of Clp, on the circuit as a linear program. It is exact, and suits small
// circuits. An iteration is a pivot.
#pragma once

#include "solvers/solver.hpp"

namespace efce {

SolverType simplex_type();

/// A vertex of a circuit's linear program: a value for each wire and a price for each form, as
/// `CircuitLp` has them. Those of an inlined sum are 0.
struct Vertex {
  std::vector<double> values;
  std::vector<double> prices;
  std::int64_t pivots = 0;
  bool is_optimal = false;
};

/// Runs the dual simplex method for up to `most_pivots` pivots. A circuit that has no feasible plan
/// has no optimal vertex.
Vertex find_vertex(const Circuit& circuit, std::int64_t most_pivots);

}  // namespace efce
