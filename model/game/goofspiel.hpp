// Goofspiel, a game of bidding for prizes, in which the players never see each other's bids.
//
// Each player holds the cards 1 to `ranks`, and so does the pile of prizes. In each of `ranks`
// rounds, chance draws one of the prizes that are left, evenly and in public. Each of
// `players` players in turn secretly bids a card. The highest bid adds the prize to its player's
// payoff, and a tie for the highest discards it. All learn who won the prize, or that nobody did,
// and nothing else. The last round is played out although it offers no choice.
//
// The move `prize3` draws the prize 3, and `bid2` bids the card 2.
#pragma once

#include "efce/game.hpp"

namespace efce {

GameType goofspiel_type();

}  // namespace efce
