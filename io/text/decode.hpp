// Text files, however they were saved, as UTF-8 with a plain newline between lines.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace efce {

/// Reads and decodes a file. Throws `InputError` if it is missing, empty, not text, or larger
/// than `max_bytes`.
std::string read_text(const std::filesystem::path& file, std::size_t max_bytes);

/// Decodes the contents of `file`: UTF-8 or UTF-16, with or without a byte-order mark, and
/// otherwise Windows-1252, which has every printable character of Latin-1.
std::string decode_text(std::string bytes, const std::filesystem::path& file);

/// The text without the white space at its ends, no-break spaces included.
std::string_view trim(std::string_view text);

/// Turns each line break of Windows or of the old Mac OS into a line feed.
void unify_newlines(std::string& text);

}  // namespace efce
