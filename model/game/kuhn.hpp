// Kuhn poker: one card each, and one round of betting.
//
// Chance deals each of `players` players in turn a different card from 1 to `cards`, in secret.
// Each has 1 in the pot. In turn they check or bet 1. After the first bet, each other player in
// turn folds or calls. The highest card among those who paid most takes the pot, less `rake` times
// it.
//
// The move `card2` deals the card 2.
#pragma once

#include "efce/game.hpp"

namespace efce {

GameType kuhn_type();

}  // namespace efce
