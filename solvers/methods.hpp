// Which solvers a subgame gets, and in what order.
#pragma once

#include <limits>
#include <memory>
#include <string_view>
#include <vector>

#include "solvers/solver.hpp"

namespace efce {

struct Attempt {
  std::string_view name;
  std::unique_ptr<Solver> (*make)(const Task&) = nullptr;
  /// After this many iterations it has stalled, and the next one takes over.
  std::int64_t patience = std::numeric_limits<std::int64_t>::max();
};

/// Goes by the size of the presolved circuit, never by the clock, so that results repeat.
std::vector<Attempt> choose_attempts(const Circuit& circuit, const Goal& goal, Method method);

}  // namespace efce
