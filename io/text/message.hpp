// How messages about input name their place and quote what they found.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace efce {

/// Names a place, such as "game.efg, line 3", or the file alone if `line` is 0.
std::string place_in(const std::filesystem::path& file, std::int64_t line);

/// Throws `InputError`.
[[noreturn]] void refuse(std::string_view place, std::string_view cause);
[[noreturn]] void refuse(const std::filesystem::path& file, std::int64_t line,
                         std::string_view cause);

/// The start of `text` in quotes, on one line and without control characters.
std::string excerpt(std::string_view text);

/// Quotes the text as one word of a POSIX shell.
std::string shell_word(std::string_view text);

/// Joins words as a sentence does: "a", "a and b", or "a, b and c".
std::string listed(std::span<const std::string> words);

}  // namespace efce
