// The header that Gambit's .efg and .nfg files share: the format, the title and the players.
#pragma once

#include <filesystem>
#include <string>

#include "io/efg/lexer.hpp"

namespace efce {

enum class GambitFormat { kEfg, kNfg };

/// Reads up to the end of the list of players. Returns their names, and throws `InputError` if
/// there are none or too many.
std::vector<std::string> read_header(EfgLexer& lexer, GambitFormat format);

/// The title in a file of either format. It may be empty.
std::string read_title(const std::filesystem::path& file);

}  // namespace efce
