#include "model/decomposition/public_state_check.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/decomposition/cut.hpp"

namespace efce {

void PublicStateCheck::add(std::uint32_t group, std::span<const Key> infosets) {
  constexpr std::size_t kMostSightings = std::size_t{1} << 22U;
  for (const Key infoset : infosets) {
    if (infoset <= largest_) sightings_.push_back({infoset, group});
    if (sightings_.size() < kMostSightings) continue;
    verify();
    sightings_.resize(kMostSightings / 2);
    largest_ = sightings_.back().infoset;
  }
}

void PublicStateCheck::verify() {
  std::ranges::sort(sightings_, {}, [](const Sighting& sighting) {
    return std::pair(sighting.infoset, sighting.group);
  });
  const auto twice = std::ranges::adjacent_find(sightings_, {}, &Sighting::infoset);
  if (twice == sightings_.end()) return;
  const auto moves_to = [&](const Sighting& sighting) {
    return history_text(trunk_.game(), trunk_.path_to(trunk_.first_root_of(sighting.group)));
  };
  throw InputError(fmt::format(
      "the game's public_state() is wrong: it differs after the moves '{}' and '{}', but one "
      "infoset has nodes below both public states. It may hold only what all players have seen. "
      "`check-game` names the infoset",
      moves_to(twice[0]), moves_to(twice[1])));
}

}  // namespace efce
