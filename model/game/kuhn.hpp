// Kuhn poker: one card each, and one round of betting.
//
// Two chance moves deal player 1, then player 2, different cards from 1 to `cards`, in secret. Each
// player has 1 in the pot. Player 1 checks or bets 1, and after a check player 2 checks or bets 1.
// A bet is answered by a fold or a call. Without a fold the higher card wins. The loser loses what
// they put in, and the winner gains that less `rake` times the whole pot.
//
// The move `card2` deals the card 2.
#pragma once

#include "efce/game.hpp"

namespace efce {

GameType kuhn_type();

}  // namespace efce
