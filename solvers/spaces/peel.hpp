// Writes a plan that splits and sums give as a lottery over pure profiles.
#pragma once

#include <optional>

#include "model/plan/mixture.hpp"
#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {

/// Follows the largest action of each split that it meets, takes the least of those as that
/// profile's probability, subtracts it, and repeats. Each profile empties an action, so there are
/// no more of them than actions that are not 0.
///
/// The subgame must start the game, and `table` is an extended one that `fill` has made. Returns
/// nothing if the profiles would name over `most_actions` actions in all, or if so many
/// are so unlikely that rounding hides them.
std::optional<Mixture> peel(const Region& subgame, const ScaledExtensions& extensions,
                            std::vector<double> table, std::size_t most_actions);

}  // namespace efce
