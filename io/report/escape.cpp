// Makes any bytes safe to show as text in HTML and SVG.
#include "io/report/escape.hpp"

#include <array>
#include <cstdint>
#include <optional>

#include <fmt/format.h>

namespace efce::html {
namespace {

struct Character {
  std::uint32_t code = 0;
  std::size_t bytes = 1;
};

/// Nothing if `text` does not start with well-formed UTF-8.
std::optional<Character> first_character(std::string_view text) {
  const std::uint32_t lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return Character{lead, 1};
  if (lead < 0xc0 || lead >= 0xf8) return {};
  std::size_t bytes = 2;
  if (lead >= 0xe0) bytes = lead >= 0xf0 ? 4 : 3;
  if (text.size() < bytes) return {};

  std::uint32_t code = lead & (0x7fU >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    const std::uint32_t bits = static_cast<unsigned char>(byte);
    if ((bits & 0xc0U) != 0x80) return {};
    code = (code << 6U) | (bits & 0x3fU);
  }
  constexpr std::array<std::uint32_t, 3> least_code{0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < least_code[bytes - 2] || code > 0x10ffff || surrogate) return {};
  return Character{code, bytes};
}

/// Such a character could make the text around it read as something else.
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
    const auto character = first_character(text);
    if (!character) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    } else if (keep_layout && (character->code == '\n' || character->code == '\t')) {
      result += text.front();
    } else {
      result += shown(character->code, text.substr(0, character->bytes));
    }
    text.remove_prefix(character ? character->bytes : 1);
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
