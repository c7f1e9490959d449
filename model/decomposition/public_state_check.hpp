// Holds a game to its promise of public states, as far as a cut relies on it.
#pragma once

#include <span>
#include <vector>

#include "model/decomposition/trunk.hpp"

namespace efce {

/// Groups of roots are surveyed apart, so an infoset below two of them would be taken for two
/// infosets, and another game would be solved. This finds such an infoset. Of a game with millions
/// it keeps a sample, which is the same in every group.
class PublicStateCheck {
 public:
  explicit PublicStateCheck(const Trunk& trunk) : trunk_(trunk) {}

  /// Takes the hashes that `Trunk::survey` gave for a group. Both calls throw `InputError`.
  void add(std::uint32_t group, std::span<const Key> infosets);
  void verify();

 private:
  struct Sighting {
    Key infoset = 0;
    std::uint32_t group = 0;
  };

  const Trunk& trunk_;
  std::vector<Sighting> sightings_;
  /// The largest hash that the sample takes.
  Key largest_ = ~Key{0};
};

}  // namespace efce
