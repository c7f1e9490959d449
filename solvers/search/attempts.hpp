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

/// Whether the method is one of the two that choose.
bool chooses_by_size(std::string_view method);

struct Attempt {
  const SolverType* solver = nullptr;
  /// After this many iterations the solver counts as stalled, and the next attempt takes over.
  std::int64_t iteration_limit = std::numeric_limits<std::int64_t>::max();
};

/// Chooses the solvers by the size of the presolved circuit and by that of the subgame's diagram,
/// if it has one. It never goes by the clock, so results repeat. A mode without an objective always
/// gets regret matching.
std::vector<Attempt> choose_attempts(const Circuit& circuit, Mode mode, std::string_view method,
                                     double flows_per_entry = 0);

/// The solvers for the no-signalling problem, whatever the method.
std::vector<Attempt> attempts_for_relaxation(const Circuit& circuit);

/// The solver whose memory is forecast, among those that the method may give the largest circuits
/// to.
const SolverType& main_solver(Mode mode, std::string_view method);

}  // namespace efce
