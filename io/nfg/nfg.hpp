// Gambit's .nfg format for games in strategic form.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "efce/game.hpp"

namespace efce {

/// The players move in turn, unseen, and each one's one infoset has the number 1. The file may list
/// payoffs or outcomes. Throws `InputError` with the line and the cause.
std::unique_ptr<Game> read_nfg(const std::filesystem::path& file);

/// Does what `read_nfg` does, on UTF-8 text that stands for the contents of `file`.
std::unique_ptr<Game> parse_nfg(std::string_view text, const std::filesystem::path& file);

}  // namespace efce
