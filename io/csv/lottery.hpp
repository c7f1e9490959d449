// A plan's pure profiles as a CSV file.
#pragma once

#include <ostream>

#include "model/plan/lottery.hpp"

namespace efce {

/// Writes a row for each action of each profile, by player and then by infoset.
void write_lottery(std::ostream& out, const Lottery& lottery);

}  // namespace efce
