#include "model/game/chance.hpp"

#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "base/normalise.hpp"
#include "model/game/walk.hpp"

namespace efce {

double scale_outcomes(std::span<double> probabilities) {
  constexpr double kRoundingOfEach = 2 * std::numeric_limits<double>::epsilon();
  return scale_to_one(probabilities, kRoundingOfEach * static_cast<double>(probabilities.size()));
}

std::vector<double> outcome_probabilities(const State& state) {
  // This tolerance is enough for a game that computes in single precision.
  constexpr double kTolerance = 1e-6;
  std::vector<double> probabilities(action_count_of(state));
  for (int action = 0; action < std::ssize(probabilities); ++action) {
    const double probability = probabilities[action] = state.chance_probability(action) + 0.0;
    if (probability >= 0) continue;
    throw InputError(fmt::format("the game's chance_probability({}) is {}, but must be at least 0",
                                 action, probability));
  }
  const double sum = scale_outcomes(probabilities);
  if (std::abs(sum - 1) <= kTolerance) return probabilities;
  throw InputError(fmt::format(
      "the game's player() is -1, which is kChancePlayer, but the values of chance_probability() "
      "for its {} outcomes sum to {:.10g}, not 1",
      probabilities.size(), sum));
}

bool has_chance(const Game& game) {
  bool found = false;
  const auto state = game.start();
  walk(*state, true, [&](bool /*parent*/, int /*action*/) {
    found = found || (state->action_count() > 0 && state->player() == kChancePlayer);
    return found ? std::nullopt : std::optional(true);
  });
  return found;
}

}  // namespace efce
