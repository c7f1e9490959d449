// Gambit's .efg format for extensive-form games.
#pragma once

#include <filesystem>
#include <memory>
#include <ostream>
#include <string_view>

#include "efce/game.hpp"

namespace efce {

/// The game's keys are the file's own infoset numbers. Throws `InputError` with the line and the
/// cause, also for chance, for other than two players and for imperfect recall.
std::unique_ptr<Game> read_efg(const std::filesystem::path& file);

/// As `read_efg`, on UTF-8 text that stands for the contents of `file`.
std::unique_ptr<Game> parse_efg(std::string_view text, const std::filesystem::path& file);

/// Streams the game out, with its infosets numbered as `list_infosets` numbers them.
void write_efg(std::ostream& out, const Game& game, std::string_view title);

}  // namespace efce
