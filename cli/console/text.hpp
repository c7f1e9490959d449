// Numbers, times and tables as the command prints them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace efce::cli {

/// Writes a duration, such as "45 s" or "2 h 05 min".
std::string duration_text(double seconds);
/// Writes a count with its thousands grouped, such as "1,234,567".
std::string count_text(std::int64_t count);
/// Users' text with no control character left to act on a terminal.
std::string printable(std::string_view text);
/// Printable text without line breaks.
std::string one_line(std::string_view text);

using TableRow = std::vector<std::string>;
/// Sets the rows in columns that are two spaces apart. A row may be short of cells.
std::string table_text(const std::vector<TableRow>& rows);

}  // namespace efce::cli
