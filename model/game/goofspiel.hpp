// Goofspiel, a game of bidding for prizes, in which the players never see each other's bids.
//
// Each player holds the cards 1 to `ranks`, and so does the pile of prizes. In each of `ranks`
// rounds, chance draws one of the prizes that are left, evenly and in public. Player 1, then player
// 2, secretly bids a card. Both learn who bid more, or that it was a tie, and nothing else. The
// higher bid adds the prize to its player's payoff, and a tie discards it. The last round is played
// out although it offers no choice.
//
// The move `prize3` draws the prize 3, and `bid2` bids the card 2.
#pragma once

#include "efce/game.hpp"

namespace efce {

GameType goofspiel_type();

}  // namespace efce
