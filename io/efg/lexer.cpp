// The tokens of an .efg file, with their lines.
#include "io/efg/lexer.hpp"

#include <fmt/format.h>

#include "base/stop_point.hpp"
#include "io/text/message.hpp"

namespace efce {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";

bool is_space(char c) { return c == ' ' || c == ',' || (c >= '\t' && c <= '\r'); }

bool ends_word(std::string_view rest) {
  const char c = rest.front();
  return is_space(c) || c == '"' || c == '{' || c == '}' || rest.starts_with(kNoBreakSpace);
}

/// Gambit ends a number at a minus sign that follows it, so `-1-1` is two numbers.
bool starts_next_number(std::string_view text, std::size_t place) {
  const auto is_digit_or_point = [&](std::size_t at) {
    return at < text.size() && ((text[at] >= '0' && text[at] <= '9') || text[at] == '.');
  };
  return text[place] == '-' && is_digit_or_point(place - 1) && is_digit_or_point(place + 1);
}

bool starts_with_escape(std::string_view text) {
  return text.size() > 1 && text[0] == '\\' && (text[1] == '"' || text[1] == '\\');
}

}  // namespace

EfgLexer::EfgLexer(std::string_view text, std::filesystem::path file)
    : rest_(text), file_(std::move(file)) {
  advance();
}

void EfgLexer::advance() {
  stop_point();
  const bool was_long_label = at(Token::kLabel) && line_ > token_line_;
  long_label_line_ = was_long_label ? token_line_ : 0;
  skip_space();
  if (rest_.empty()) {
    token_ = Token::kEnd;
    token_text_ = {};
    return;
  }
  token_line_ = line_;
  if (rest_.front() == '"') {
    token_ = Token::kLabel;
    token_text_ = take_label();
    return;
  }
  std::size_t length = 1;
  if (rest_.front() == '{') {
    token_ = Token::kOpen;
  } else if (rest_.front() == '}') {
    token_ = Token::kClose;
  } else {
    token_ = Token::kWord;
    while (length < rest_.size() && !ends_word(rest_.substr(length)) &&
           !starts_next_number(rest_, length))
      ++length;
  }
  token_text_ = rest_.substr(0, length);
  rest_.remove_prefix(length);
}

bool EfgLexer::accept(Token token) {
  if (!at(token)) return false;
  advance();
  return true;
}

std::string_view EfgLexer::optional_label() {
  const std::string_view label = token_text_;
  return accept(Token::kLabel) ? label : std::string_view();
}

bool EfgLexer::accept_word(std::string_view word) {
  return token_text_ == word && accept(Token::kWord);
}

bool EfgLexer::read_labels(std::vector<std::string>& labels, std::string_view what) {
  labels.clear();
  if (!accept(Token::kOpen)) return false;
  while (at(Token::kLabel)) labels.push_back(unescape_label(optional_label()));
  if (!accept(Token::kClose)) expected(fmt::format("{} in quotes, or '}}'", what));
  return true;
}

void EfgLexer::expected(std::string_view what) const {
  if (at(Token::kEnd)) {
    refuse(file_, token_line_, fmt::format("the file ends too early: expected {}", what));
  }
  std::string cause = fmt::format("expected {}, found {}{}", what,
                                  at(Token::kLabel) ? "the label " : "", excerpt(token_text_));
  if (long_label_line_ != 0)
    cause += fmt::format("; is a quote missing on line {}?", long_label_line_);
  refuse(file_, token_line_, cause);
}

void EfgLexer::skip_space() {
  while (!rest_.empty()) {
    if (is_space(rest_.front())) {
      line_ += rest_.front() == '\n' ? 1 : 0;
      rest_.remove_prefix(1);
    } else if (rest_.starts_with(kNoBreakSpace)) {
      rest_.remove_prefix(kNoBreakSpace.size());
    } else {
      return;
    }
  }
}

std::string_view EfgLexer::take_label() {
  for (std::size_t i = 1; i < rest_.size(); i += starts_with_escape(rest_.substr(i)) ? 2 : 1) {
    line_ += rest_[i] == '\n' ? 1 : 0;
    if (rest_[i] != '"') continue;
    const std::string_view label = rest_.substr(1, i - 1);
    rest_.remove_prefix(i + 1);
    return label;
  }
  refuse(file_, token_line_, "the file ends too early: the quote opened here is never closed");
}

std::string unescape_label(std::string_view label) {
  std::string text;
  for (std::size_t i = 0; i < label.size(); ++i) {
    if (starts_with_escape(label.substr(i))) ++i;
    text += label[i];
  }
  return text;
}

}  // namespace efce
