// A program's game in the form in which a run folder keeps it.
#pragma once

#include <cstddef>
#include <memory>

#include "efce/game.hpp"

namespace efce {

/// The game that its .efg file will give when it is read. Throws `InputError` as soon as that file
/// would be longer than `max_bytes`, and for a game that breaks a promise.
std::unique_ptr<Game> as_stored(const Game& game, std::size_t max_bytes);

}  // namespace efce
