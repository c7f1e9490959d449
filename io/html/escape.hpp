// Makes any bytes safe to show as text in HTML and SVG.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace efce::html {

/// `text` on one line, for an element or a quoted attribute. Control characters and bytes that are
/// not UTF-8 are spelt out, as `\x07`. What follows `max_characters` becomes an ellipsis.
std::string escape(std::string_view text, std::size_t max_characters = 160);

/// Escapes as `escape` does, but for a listing, which keeps its line breaks and tabs.
std::string escape_listing(std::string_view text, std::size_t max_characters);

}  // namespace efce::html
