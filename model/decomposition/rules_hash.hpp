// A hash by which a game's rules are known again, for games whose name does not vouch for them.
#pragma once

#include "model/decomposition/region.hpp"

namespace efce {

/// The hash covers the region's infosets, their actions, its leaves with their payoffs and chances,
/// by the names that files give them. It leaves out labels, and the last bits of a payoff, in which
/// two machines' mathematics libraries may differ. Run folders store it, so it is part of their
/// format.
Key hash_rules(const Region& region);

}  // namespace efce
