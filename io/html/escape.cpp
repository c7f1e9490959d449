// Makes any bytes safe to show as text in HTML and SVG.
#include "io/html/escape.hpp"

#include <cstdint>
#include <optional>

#include <fmt/format.h>

#include "io/text/unicode.hpp"

namespace efce::html {
namespace {

/// Whether a character could make the text around it read as something else.
bool moves_text(std::uint32_t code) {
  return (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

std::string shown(std::uint32_t code, std::string_view bytes) {
  if (code == '&') return "&amp;";
  if (code == '<') return "&lt;";
  if (code == '>') return "&gt;";
  if (code == '"') return "&quot;";
  if (code == '\'') return "&#39;";
  if (code < 0x20 || (code >= 0x7f && code < 0xa0)) return fmt::format("\\x{:02x}", code);
  if (moves_text(code)) return fmt::format("\\u{:04x}", code);
  return std::string(bytes);
}

std::string escape_text(std::string_view text, std::size_t max_characters, bool keep_layout) {
  std::string result;
  for (std::size_t count = 0; !text.empty(); ++count) {
    if (count == max_characters) return result + "…";
    if (keep_layout && text.starts_with("\r\n")) text.remove_prefix(1);
    const std::string_view before = text;
    const std::optional<char32_t> code = take_code_point(text);
    if (!code) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
      text.remove_prefix(1);
    } else if (keep_layout && (code == '\n' || code == '\t')) {
      result += before.front();
    } else {
      result += shown(*code, before.substr(0, before.size() - text.size()));
    }
  }
  return result;
}

}  // namespace

std::string escape(std::string_view text, std::size_t max_characters) {
  return escape_text(text, max_characters, false);
}

std::string escape_listing(std::string_view text, std::size_t max_characters) {
  return escape_text(text, max_characters, true);
}

}  // namespace efce::html
