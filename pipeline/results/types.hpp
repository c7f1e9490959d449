// Arranges a plan's advice by what each player has learnt from chance.
#pragma once

#include "io/report/report.hpp"
#include "model/plan/strategy.hpp"

namespace efce {

/// A player knows a move at an infoset if all of its nodes have that move in the same place. The
/// *type* is the outcomes of chance that they know by their first turn. Infosets that differ only
/// in it share a table, and so do all choices between the same two actions. The tables are in the
/// order of the players, and then of play. Only the first few moves of a game are looked at.
std::vector<AdviceByType> arrange_by_type(const Game& game, const Strategies& strategies);

}  // namespace efce
