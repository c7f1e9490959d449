// A plan as a lottery over pure profiles, in the game's own numbers for infosets and actions.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "model/plan/mixture.hpp"

namespace efce {

/// Many profiles share one player's strategy in one subgame, so each of those is held once.
class Lottery {
 public:
  /// An action for each infoset of one player in one subgame that the player's own actions lead to.
  struct Strategy {
    Player player = 0;
    std::vector<SequenceName> actions;

    auto operator<=>(const Strategy&) const = default;
  };

  struct Profile {
    double probability = 0;
    /// The profile's strategies, as indices into `strategies()`.
    std::vector<std::uint32_t> strategies;
  };

  /// The most actions that all profiles may name together. Calls that would pass it throw
  /// `limits::RegionTooLarge`.
  static constexpr std::int64_t kMostActions = 20'000'000;

  [[nodiscard]] const std::vector<Strategy>& strategies() const { return strategies_; }
  [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }

  /// All actions of a profile, by player and then by infoset.
  [[nodiscard]] std::vector<std::pair<Player, SequenceName>> actions_of(
      const Profile& profile) const;

  /// Adds the profiles of a product in a subgame that starts the game, with this probability in
  /// all.
  void add(const Region& subgame, double probability, const ByPlayer<Continuation>& product);

  /// One lottery for subgames that each have their own. Play enters only one of them, so they need
  /// not be independent, and one draw serves all. The profiles are then no more than theirs in all.
  static Lottery joined(std::span<const Lottery> subgames);

 private:
  /// A profile that is already there gains the probability.
  void add_profile(Profile profile);

  std::vector<Strategy> strategies_;
  std::vector<Profile> profiles_;
  /// The places of the strategies that `add` has met, and of all profiles.
  std::map<Strategy, std::uint32_t> strategy_places_;
  std::map<std::vector<std::uint32_t>, std::size_t> profile_places_;
  std::int64_t actions_ = 0;
};

}  // namespace efce
