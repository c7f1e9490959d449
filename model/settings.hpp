// What a job asks of a refinement. The defaults here are the defaults of a job file.
#pragma once

#include <cstdint>
#include <optional>

namespace efce {

enum class Bounds { kPooled, kPaper };
enum class Method { kAuto, kRegret, kLp };
enum class Objective { kWelfare, kNone };

struct SafetySettings {
  Bounds bounds = Bounds::kPooled;
  double tolerance = 1e-5;
};

struct SolverSettings {
  Method method = Method::kAuto;
  Objective objective = Objective::kWelfare;
  double tolerance = 1e-4;
  std::int64_t max_iterations = 200'000;
  std::optional<double> max_seconds;
  /// Seeds the random start of `Objective::kNone`.
  std::int64_t seed = 1;
};

/// What a subgame's tolerances are relative to. The units of all sum to at most the payoff range.
inline double subgame_unit(double payoff_range, double reach, std::size_t subgame_count) {
  return payoff_range * ((reach + 1.0 / static_cast<double>(subgame_count)) / 2);
}

}  // namespace efce
