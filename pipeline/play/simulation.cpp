#include "pipeline/play/simulation.hpp"

#include <algorithm>
#include <cmath>

namespace efce {
namespace {

/// Each game has random numbers of its own, so games can be played in any order. They are played
/// subgame by subgame, so that a batch needs each subgame once, and one at a time.
class Simulator {
 public:
  Simulator(Plan& plan, std::uint64_t seed, Deviator* deviator)
      : mediator_(plan), seed_(extend_key(0, seed)), deviator_(deviator) {}

  void play_batch(std::int64_t first, std::uint32_t count) {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> subgame_and_game;
    subgame_and_game.reserve(count);
    for (const auto game : indices(count)) {
      if (const auto subgame = play(first + game, Until::kSubgame))
        subgame_and_game.emplace_back(*subgame, game);
    }
    std::ranges::sort(subgame_and_game);
    for (const auto& [subgame, game] : subgame_and_game) play(first + game, Until::kEnd);
  }

  [[nodiscard]] Simulation result() const {
    Simulation result{games_, seated(means_, mediator_.players()),
                      ByPlayer<double>(mediator_.players().size())};
    const auto count = static_cast<double>(games_);
    for (const Player player : mediator_.players()) {
      if (games_ > 1)
        result.standard_errors[player] = std::sqrt(squares_[player] / (count - 1) / count);
    }
    return result;
  }

 private:
  enum class Until { kSubgame, kEnd };

  /// Plays one game, and returns the subgame at which it stopped, if any. A game that ends is
  /// counted.
  std::optional<std::size_t> play(std::int64_t game, Until until) {
    const Key own_seed = extend_key(seed_, game);
    mediator_.restart();
    for (std::uint64_t move = 0; !mediator_.is_over(); ++move) {
      if (until == Until::kSubgame) {
        if (const auto subgame = mediator_.subgame_ahead()) return subgame;
      }
      if (deviator_ != nullptr) deviator_->consider_offer(mediator_);
      const std::optional<int> advised = mediator_.advise(extend_key(own_seed, move));
      const bool deviates =
          deviator_ != nullptr && deviator_->player() == mediator_.state().player();
      mediator_.play(advised,
                     deviates ? deviator_->choose(mediator_, advised) : advised.value_or(0));
    }
    count(payoffs_of(mediator_.state()));
    return {};
  }

  /// Welford's running mean and variance.
  void count(const Payoffs& payoffs) {
    ++games_;
    for (const Player player : mediator_.players()) {
      const double surprise = payoffs[player] - means_[player];
      means_[player] += surprise / static_cast<double>(games_);
      squares_[player] += surprise * (payoffs[player] - means_[player]);
    }
  }

  Mediator mediator_;
  Key seed_;
  Deviator* deviator_;
  std::int64_t games_ = 0;
  Payoffs means_{};
  Payoffs squares_{};
};

}  // namespace

Simulation simulate(Plan& plan, std::int64_t games, std::uint64_t seed, Deviator* deviator) {
  constexpr std::int64_t kBatch = 1'000'000;
  Simulator simulator(plan, seed, deviator);
  for (std::int64_t first = 0; first < games; first += kBatch)
    simulator.play_batch(first, static_cast<std::uint32_t>(std::min(kBatch, games - first)));
  return simulator.result();
}

}  // namespace efce
