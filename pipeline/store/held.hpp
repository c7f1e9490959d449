// The refined subgames of a run that has no folder, in the place of its shards.
#pragma once

#include <optional>
#include <vector>

#include "base/index.hpp"
#include "model/outcome.hpp"

namespace efce {

struct HeldSubgame {
  SubgameRecord record;
  /// Its own entries.
  Table table;
};

struct HeldTables {
  std::vector<HeldSubgame> subgames;
  /// Of a joint run, with the record of the whole game.
  std::optional<HeldSubgame> trunk;
};

}  // namespace efce
