// A plan's advice at each infoset as a CSV file, under the game's own labels.
#pragma once

#include <ostream>

#include "model/game/catalog.hpp"
#include "model/plan/strategy.hpp"

namespace efce {

/// Writes a row for each action, with every number exact. `strategies` has every infoset of the
/// catalog.
void write_strategies(std::ostream& out, const Catalog& catalog, const Strategies& strategies);

}  // namespace efce
