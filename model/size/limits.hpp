// The sizes past which a game is refused rather than left to exhaust the machine.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include <fmt/format.h>

#include "efce/error.hpp"

namespace efce::limits {

/// Moves on one path from the root.
constexpr std::int64_t kDepth = 20'000;
/// Leaves of a built-in game, by an estimate from its parameters.
constexpr double kLeaves = 1e11;
/// Nodes of the trunk, or of one subgame.
constexpr std::int64_t kRegionNodes = 50'000'000;
/// Connected pairs of infosets in the trunk, or in one subgame.
constexpr std::int64_t kRegionBlocks = 100'000'000;
/// Entries of the trunk, or of one subgame, whose tables have 32-bit indices.
constexpr std::int64_t kRegionEntries = 1'000'000'000;
/// Entries of the trunk, or of one subgame, with other than two players. Each has to be listed.
constexpr std::int64_t kRegionSituations = 50'000'000;
/// Flows in the diagram of one subgame.
constexpr std::int64_t kFlows = 50'000'000;
/// The terms of a diagram's splits and sums, which have 32-bit indices.
constexpr std::int64_t kFlowTerms = 2'000'000'000;
/// The size of a payoff, so that sums and squares of payoffs stay finite.
constexpr double kPayoff = 1e100;

/// Thrown for a trunk or a subgame that is too large. The cut adds which, and what to do.
class RegionTooLarge : public InputError {
 public:
  using InputError::InputError;
};

inline void check_region(std::int64_t count, std::int64_t limit, const char* things) {
  if (count > limit) throw RegionTooLarge("has over " + std::to_string(limit) + " " + things);
}

inline void check_payoff(double payoff) {
  if (std::abs(payoff) <= kPayoff) return;
  throw InputError(
      fmt::format("the game has a payoff of {}, and the limit is {}", payoff, kPayoff));
}

}  // namespace efce::limits
