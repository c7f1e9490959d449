// What each value of `solver.method` means: which solvers a subgame gets, and in what order.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/solver.hpp"

namespace efce {

/// The values of `solver.method`: "auto" and "lp", which choose among solvers, and each solver's
/// name.
std::vector<std::string> method_names();

struct Attempt {
  const SolverType* solver = nullptr;
  /// After this many iterations it counts as stalled, and the next attempt takes over.
  std::int64_t iteration_limit = std::numeric_limits<std::int64_t>::max();
};

/// Goes by the size of the presolved circuit, never by the clock, so that results repeat. A mode
/// without an objective always gets regret matching.
std::vector<Attempt> choose_attempts(const Circuit& circuit, Mode mode, std::string_view method);

/// The solver that the method gives the largest circuits to, and whose memory is forecast.
const SolverType& main_solver(Mode mode, std::string_view method);

}  // namespace efce
