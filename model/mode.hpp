// The four problems that one pipeline solves.
#pragma once

#include <cstdint>

namespace efce {

/// What `solver.objective` asks for.
enum class Objective { kWelfare, kNone };

/// A mode is a limit on the gain of each trigger, and an objective:
///
///     limit                  most welfare    no objective
///     the blueprint's gain   kRefine         kFindSafePlan       `efce run`
///     0                      kSolve          kFindEquilibrium    `efce solve`
enum class Mode : std::uint8_t { kRefine, kSolve, kFindSafePlan, kFindEquilibrium };

/// Whether the mode lets no trigger gain, in which case the whole game is one subgame. Otherwise a
/// trigger may gain what it does under the blueprint. The blueprint is then feasible, and mixing
/// with it makes any plan safe.
constexpr bool seeks_equilibrium(Mode mode) {
  return mode == Mode::kSolve || mode == Mode::kFindEquilibrium;
}

/// Whether the mode seeks the most welfare. If not, any feasible plan will do.
constexpr bool maximises_welfare(Mode mode) {
  return mode == Mode::kRefine || mode == Mode::kSolve;
}

/// The mode with the limit of `mode`, and this objective.
constexpr Mode with_objective(Mode mode, Objective objective) {
  if (objective == Objective::kWelfare)
    return seeks_equilibrium(mode) ? Mode::kSolve : Mode::kRefine;
  return seeks_equilibrium(mode) ? Mode::kFindEquilibrium : Mode::kFindSafePlan;
}

}  // namespace efce
