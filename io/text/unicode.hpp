// UTF-8, and conversion to it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace efce {

/// Takes the first character off text that is not empty. If the text does not start with
/// well-formed UTF-8, it returns nothing and leaves the text as it is.
std::optional<char32_t> take_code_point(std::string_view& text);

bool is_utf8(std::string_view text);

/// Converts from an encoding that iconv knows, and appends to `text`. It stops before the first
/// bytes that are invalid or cut short, and returns those with all that follows.
std::string_view append_as_utf8(std::string& text, std::string_view bytes, const char* encoding);

}  // namespace efce
