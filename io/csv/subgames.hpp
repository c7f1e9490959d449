// The per-subgame table as a CSV file.
#pragma once

#include <ostream>
#include <span>

#include "model/outcome.hpp"

namespace efce {

void write_subgames(std::ostream& out, std::span<const SubgameRecord> records);

}  // namespace efce
