// Numbers in text, read the same way in every locale. Each function takes all of its text.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace efce {

/// Reads digits with an optional sign, such as "-12".
std::optional<std::int64_t> parse_integer(std::string_view text);

/// Reads a decimal such as "3", "-.5" or "1e-3", but never "nan" or "inf". Too large a number comes
/// back infinite.
std::optional<double> parse_decimal(std::string_view text);

/// Reads a decimal, or a fraction such as "-1/3".
std::optional<double> parse_rational(std::string_view text);

/// Reads an integer, also one written as a decimal: "2.0" or "2e5".
std::optional<std::int64_t> parse_whole(std::string_view text);

}  // namespace efce
