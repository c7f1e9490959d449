// Why the search for a subgame's table ended.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace efce {

/// Later releases may add values to this enumeration.
enum class Termination : std::uint8_t {
  /// The table met both tolerances.
  kConverged,
  /// The search reached `solver.max_iterations`.
  kIterationLimit,
  /// The search reached `solver.max_seconds`, or it was a solve and the job was stopped.
  kTimeLimit,
  /// A grown diagram holds a safe table, or an equilibrium, that pricing cannot improve. The upper
  /// bound is too far above it to prove it the best.
  kNoBetterProfile,
  /// Every solver gave up before any limit.
  kNumericalTrouble,
};

constexpr std::array kTerminations{Termination::kConverged, Termination::kIterationLimit,
                                   Termination::kTimeLimit, Termination::kNoBetterProfile,
                                   Termination::kNumericalTrouble};

/// The word that summaries and tables use, such as "iteration_limit".
constexpr std::string_view name_of(Termination termination) {
  switch (termination) {
    case Termination::kConverged:
      return "converged";
    case Termination::kIterationLimit:
      return "iteration_limit";
    case Termination::kTimeLimit:
      return "time_limit";
    case Termination::kNoBetterProfile:
      return "no_better_profile";
    case Termination::kNumericalTrouble:
      break;
  }
  return "numerical_trouble";
}

/// How many subgames ended in each way.
class TerminationCounts {
 public:
  [[nodiscard]] std::int64_t operator[](Termination termination) const {
    return counts_.at(static_cast<std::size_t>(termination));
  }
  void add(Termination termination, std::int64_t count = 1) {
    counts_.at(static_cast<std::size_t>(termination)) += count;
  }

 private:
  std::array<std::int64_t, kTerminations.size()> counts_{};
};

}  // namespace efce
