#include "io/efg/header.hpp"

#include <array>

#include <fmt/format.h>

#include "efce/game.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"

namespace efce {
namespace {

struct FormatWords {
  std::string_view magic;
  std::string_view version;
  /// The extension, and the job's `game.name`.
  std::string_view name;
  std::string_view form;
};

// The formats are in the order of `GambitFormat`.
constexpr std::array kFormats{FormatWords{"EFG", "2", "efg", "extensive"},
                              FormatWords{"NFG", "1", "nfg", "strategic"}};

}  // namespace

std::vector<std::string> read_header(EfgLexer& lexer, GambitFormat format) {
  const FormatWords& own = kFormats[format == GambitFormat::kEfg ? 0 : 1];
  const FormatWords& other = kFormats[format == GambitFormat::kEfg ? 1 : 0];
  if (lexer.text() == other.magic) {
    refuse(lexer.file(), lexer.line(),
           fmt::format("this is a game in {0} form (.{1}), not an .{2} file: its game.name is {1}",
                       other.form, other.name, own.name));
  }
  if (!lexer.accept_word(own.magic)) {
    lexer.expected(
        fmt::format("'{} {} R', with which an .{} file starts", own.magic, own.version, own.name));
  }
  if (!lexer.accept_word(own.version))
    lexer.expected(fmt::format("version {} of the format", own.version));
  if (!lexer.accept_word("R") && !lexer.accept_word("D")) lexer.expected("'R' or 'D'");
  lexer.optional_label();

  const std::int64_t line = lexer.line();
  std::vector<std::string> players;
  if (!lexer.read_labels(players, "a player's name")) lexer.expected("the list of players");
  if (players.empty()) refuse(lexer.file(), line, "the game has no players");
  if (players.size() > kMaxPlayers) {
    refuse(
        lexer.file(), line,
        fmt::format("the game has {} players, and the limit is {}", players.size(), kMaxPlayers));
  }
  return players;
}

std::string read_title(const std::filesystem::path& file) {
  const std::string text = read_text(file, limits::kGameBytes);
  EfgLexer lexer(text, file);
  while (lexer.at(EfgLexer::Token::kWord)) lexer.advance();
  return unescape_label(lexer.optional_label());
}

}  // namespace efce
