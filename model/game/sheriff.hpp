// Sheriff, a game of smuggling and bargaining.
//
// Player 1 secretly loads n illegal items, from 0 to `max_items`. In each of `rounds` public
// rounds player 1 offers a bribe b, from 0 to `max_bribe`, and player 2 answers pass or inspect.
// Only the last round binds. Pass pays (n x item_value - b, b). Inspect pays
// (-n x item_penalty, n x item_penalty) if n > 0, and else (sheriff_penalty, -sheriff_penalty).
//
// The move `n3` loads 3 items, and `b2` offers a bribe of 2.
#pragma once

#include "efce/game.hpp"

namespace efce {

GameType sheriff_type();

}  // namespace efce
