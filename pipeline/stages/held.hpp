// The refined subgames of a run that has no folder, in the place of its shards.
#pragma once

#include <vector>

#include "base/index.hpp"
#include "model/outcome.hpp"

namespace efce {

struct HeldSubgame {
  SubgameRecord record;
  /// Its own entries.
  Table table;
};

/// By subgame.
using HeldSubgames = std::vector<HeldSubgame>;

}  // namespace efce
