// Bilateral trade, in which each side knows only what the good is worth to itself.
//
// Chance draws the seller's cost, then the buyer's value, each evenly from 0 to `values` - 1 and in
// secret. The seller, who is player 1, asks a price in that range, and the buyer buys or leaves. A
// sale pays (price - cost, value - price), and no sale pays 0 to both.
//
// The move `price2` asks a price of 2.
#pragma once

#include "efce/game.hpp"

namespace efce {

GameType trade_type();

}  // namespace efce
