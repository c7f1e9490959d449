// Gambit's .efg format for extensive-form games.
#pragma once

#include <filesystem>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "efce/game.hpp"

namespace efce {

/// The game's keys are the file's own infoset numbers. Throws `InputError` with the line and the
/// cause, also for too many players and for imperfect recall. `warnings`, if given, is told
/// of rounded probabilities that were scaled.
std::unique_ptr<Game> read_efg(const std::filesystem::path& file,
                               std::vector<std::string>* warnings = nullptr);

/// Does what `read_efg` does, on UTF-8 text that stands for the contents of `file`.
std::unique_ptr<Game> parse_efg(std::string_view text, const std::filesystem::path& file,
                                std::vector<std::string>* warnings = nullptr);

/// How a written file differs from its game, or from what other tools read.
struct EfgRemarks {
  bool labels_changed = false;
  bool renumbered = false;
  /// Whether a player's infoset numbers are not 1 to n, which OpenSpiel demands.
  bool has_gaps = false;
};

/// Streams the game out, with labels that Gambit and OpenSpiel both read. Infosets have the numbers
/// that `list_infosets` gives them. They are numbered 1 to n in that order instead if `renumber` is
/// set, or if one is 0.
EfgRemarks write_efg(std::ostream& out, const Game& game, std::string_view title,
                     bool renumber = false);

/// Writes the game for `read_efg` alone, which gets back its labels and its infoset numbers as they
/// are.
void write_exact_efg(std::ostream& out, const Game& game);

}  // namespace efce
