// How messages about input name their place and quote what they found.
#include "io/text/message.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "efce/error.hpp"

namespace efce {

std::string place_in(const std::filesystem::path& file, std::int64_t line) {
  return line == 0 ? file.string() : fmt::format("{}, line {}", file.string(), line);
}

void refuse(std::string_view place, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", place, cause));
}

void refuse(const std::filesystem::path& file, std::int64_t line, std::string_view cause) {
  refuse(place_in(file, line), cause);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLength = 60;
  std::string shown;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool inside_character = (byte & 0xC0U) == 0x80 && shown.size() < kLength + 3;
    if (shown.size() >= kLength && !inside_character) return fmt::format("'{}...'", shown);
    shown += byte < ' ' || byte == 0x7F ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return fmt::format("'{}'", shown);
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-./:,=+@%").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

std::string listed(std::span<const std::string> words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : " and ";
    text += words[i];
  }
  return text;
}

}  // namespace efce
