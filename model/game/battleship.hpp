// Battleship, with one ship each.
//
// Player 1, then player 2, secretly places a ship of `ship_length` cells on a `width` x `height`
// grid of their own. Cells are in row order, and placements across come before those down. The
// players then fire in turn, player 1 first, at most `shots` times each and never twice at one
// cell. Shots, hits and misses are public. Sinking a ship ends the game: the shooter gets 1 and
// the owner loses `loss_multiplier`. Otherwise both get 0.
//
// The move `p3` takes placement 3, and `s3` fires at cell 3, both counted from 0. A round is one
// shot by each player.
#pragma once

#include "efce/game.hpp"

namespace efce {

GameType battleship_type();

}  // namespace efce
