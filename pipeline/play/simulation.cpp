#include "pipeline/play/simulation.hpp"

#include <cmath>

namespace efce {

Simulation simulate(Plan& plan, std::int64_t games, std::uint64_t seed, Deviator* deviator) {
  std::mt19937_64 random(seed);
  Simulation result{games};
  PerPlayer<double> squares{};
  Mediator mediator(plan);
  for (std::int64_t game = 1; game <= games; ++game) {
    for (mediator.restart(); !mediator.is_over();) {
      const std::optional<int> advised = mediator.advise(random);
      const bool deviates = deviator != nullptr && deviator->player() == mediator.state().player();
      mediator.play(advised, deviates ? deviator->choose(mediator, advised) : advised.value_or(0));
    }
    for (const Player player : {0, 1}) {  // Welford's running mean and variance
      const double payoff = mediator.state().payoffs()[player];
      const double surprise = payoff - result.mean_payoffs[player];
      result.mean_payoffs[player] += surprise / static_cast<double>(game);
      squares[player] += surprise * (payoff - result.mean_payoffs[player]);
    }
  }
  const auto count = static_cast<double>(games);
  for (const Player player : {0, 1}) {
    if (games > 1)
      result.standard_errors[player] = std::sqrt(squares[player] / (count - 1) / count);
  }
  return result;
}

}  // namespace efce
