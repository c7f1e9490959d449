// Splits an .efg or .nfg file into words, quoted labels and braces. Commas count as white space.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace efce {

class EfgLexer {
 public:
  enum class Token { kWord, kLabel, kOpen, kClose, kEnd };

  EfgLexer(std::string_view text, std::filesystem::path file);

  [[nodiscard]] bool at(Token token) const { return token_ == token; }
  /// The text of the current token. A label's text is without its quotes, and with its escapes
  /// still in it.
  [[nodiscard]] std::string_view text() const { return token_text_; }
  /// Where the current token starts, or where the last one does at the end of the file.
  [[nodiscard]] std::int64_t line() const { return token_line_; }
  [[nodiscard]] const std::filesystem::path& file() const { return file_; }

  void advance();
  /// Passes the current token if it is of this kind.
  bool accept(Token token);
  /// Passes the current token if it is a label and returns it as `text` does, or else "".
  std::string_view optional_label();
  /// Passes the current token if it is this word.
  bool accept_word(std::string_view word);
  /// Reads `{ "a" "b" }` into `labels`, unescaped. Returns false if no list is there. `what` names
  /// a label in messages.
  bool read_labels(std::vector<std::string>& labels, std::string_view what);

  /// Throws `InputError`, saying what was expected in place of the current token.
  [[noreturn]] void expected(std::string_view what) const;

 private:
  void skip_space();
  std::string_view take_label();

  std::string_view rest_;
  std::filesystem::path file_;
  std::int64_t line_ = 1;
  Token token_ = Token::kEnd;
  std::string_view token_text_;
  std::int64_t token_line_ = 1;
  /// The start of a label that ran over lines just before: the usual sign of a missing quote.
  std::int64_t long_label_line_ = 0;
};

/// Undoes \" and \\. Any other backslash stands for itself.
std::string unescape_label(std::string_view label);

}  // namespace efce
