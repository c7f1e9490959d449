// Finds a table's header and dialect, splits its rows, and reads its numbers.
#include "io/csv/reader.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/stop_point.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"

namespace efce {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// "Infoset 1", "INFOSET_1" and "# infoset1" all name one column.
std::string column_name(std::string_view cell) {
  std::string name;
  for (const char c : cell) {
    if (c >= 'A' && c <= 'Z') name += static_cast<char>(c - 'A' + 'a');
    // A percent sign changes what the numbers below it mean, so it is part of the name.
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '%') name += c;
  }
  return name;
}

/// No probability has thousands, so a comma in one can only be its decimal mark.
std::string plain_number(std::string_view text) {
  constexpr std::string_view kMinusSign = "\u2212";
  std::string plain(text);
  if (plain.starts_with(kMinusSign)) plain.replace(0, kMinusSign.size(), "-");
  std::ranges::replace(plain, ',', '.');
  return plain;
}

/// The quote that closes a cell, in the text after the one that opens it.
std::size_t closing_quote(std::string_view text) {
  std::size_t quote = text.find('"');
  while (quote != kNowhere && text.substr(quote).starts_with("\"\"")) {
    quote = text.find('"', quote + 2);
  }
  return quote;
}

}  // namespace

CsvReader::CsvReader(std::string_view text, std::filesystem::path file,
                     std::vector<std::string> columns)
    : rest_(text), file_(std::move(file)), columns_(std::move(columns)) {
  find_header();
}

CsvReader::Split CsvReader::split_row(std::string_view& text, std::int64_t& lines) {
  const auto take_to_end_of_cell = [&] {
    std::size_t end = 0;
    while (end < text.size() && text[end] != separator_ && text[end] != '\n') ++end;
    const std::string_view taken = text.substr(0, end);
    text.remove_prefix(end);
    return taken;
  };
  cells_.clear();
  while (cells_.size() < limits::kCsvColumns) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    if (text.starts_with('"')) {
      const std::size_t length = closing_quote(text.substr(1));
      if (length == kNowhere) return Split::kOpenQuote;
      const std::string_view inside = text.substr(1, length);
      cells_.push_back({trim(inside), true});
      lines += std::ranges::count(inside, '\n');
      text.remove_prefix(length + 2);
      if (!trim(take_to_end_of_cell()).empty()) return Split::kTextAfterQuote;
    } else {
      cells_.push_back({trim(take_to_end_of_cell()), false});
    }
    if (text.empty()) return Split::kDone;
    const bool ends_row = text.front() == '\n';
    text.remove_prefix(1);
    if (ends_row) {
      ++lines;
      return Split::kDone;
    }
  }
  return Split::kTooWide;
}

std::vector<std::string> CsvReader::missing_columns() const {
  std::vector<std::string> missing = columns_;
  for (const Cell& named : cells_) std::erase(missing, column_name(named.text));
  return missing;
}

// Each line is tried with each separator, so titles and Excel's "sep=;" need no rule of their own.
void CsvReader::find_header() {
  constexpr std::size_t kHeaderBytes = std::size_t{1} << 18U;
  std::vector<std::string> fewest_missing = columns_;
  std::int64_t best_line = 0;
  std::int64_t data_line = 0;
  for (int tried = 0; tried < limits::kCsvTitleLines && !rest_.empty(); ++next_line_) {
    line_ = next_line_;
    if (rest_.front() == '\n') {
      rest_.remove_prefix(1);
      continue;
    }
    ++tried;
    for (const char separator : {',', ';', '\t', '|', ' '}) {
      separator_ = separator;
      std::string_view trial = rest_.substr(0, kHeaderBytes);
      std::int64_t lines = 0;
      if (split_row(trial, lines) != Split::kDone) continue;
      const std::vector<std::string> missing = missing_columns();
      // Prose has spaces too, so a header that is split at them must name the columns alone.
      if (separator == ' ' && cells_.size() != columns_.size()) continue;
      if (missing.empty()) {
        if (data_line != 0) {
          refuse(file_, data_line, fmt::format("a row of data above the header on line {}", line_));
        }
        split_row(rest_, next_line_);
        return adopt_header();
      }
      if (missing.size() < fewest_missing.size()) {
        fewest_missing = missing;
        best_line = line_;
      }
      const auto numbers = std::ranges::count_if(
          cells_, [](const Cell& one) { return parse_csv_number(one.text).has_value(); });
      if (data_line == 0 && numbers + 1 >= std::ssize(columns_)) data_line = line_;
    }
    rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size() - 1) + 1);
  }
  const std::string wanted = fmt::format("{}", fmt::join(columns_, ","));
  if (best_line == 0) refuse(file_, data_line, fmt::format("the header '{}' is missing", wanted));
  refuse(file_, best_line,
         fmt::format("the header has no column named {}; it needs '{}'",
                     fmt::join(fewest_missing, " or "), wanted));
}

void CsvReader::adopt_header() {
  for (const Cell& named : cells_) header_.push_back(column_name(named.text));
  for (const std::string& column : columns_) {
    if (std::ranges::count(header_, column) > 1) {
      fail(fmt::format("the header has more than one column named {}", column));
    }
    positions_.push_back(std::ranges::find(header_, column) - header_.begin());
    min_cells_ = std::max(min_cells_, positions_.back() + 1);
  }
}

bool CsvReader::has_column(std::string_view name) const {
  return std::ranges::count(header_, column_name(name)) > 0;
}

bool CsvReader::next_row() {
  stop_point();
  while (!rest_.empty()) {
    line_ = next_line_;
    const Split split = split_row(rest_, next_line_);
    if (split == Split::kOpenQuote) fail("a quote is never closed");
    if (split == Split::kTextAfterQuote) fail("text follows a closing quote; is a quote missing?");
    if (split == Split::kTooWide) fail(fmt::format("over {} columns", limits::kCsvColumns));

    while (!cells_.empty() && cells_.back().text.empty()) cells_.pop_back();
    if (cells_.empty()) continue;
    if (cells_.size() < min_cells_ && cells_.front().text.starts_with('#')) continue;
    if (cells_.size() > header_.size()) {
      fail(fmt::format(
          "the row has {} cells, but the header has {}{}", cells_.size(), header_.size(),
          separator_ == ',' ? "; a decimal comma needs quotes around its number" : ""));
    }
    if (cells_.size() < min_cells_) cells_.resize(min_cells_);
    // Files that were joined end to end repeat their header.
    const auto repeats_name = [&](std::size_t at) {
      return column_name(cells_[at].text) == header_[at];
    };
    if (!std::ranges::all_of(positions_, repeats_name)) return true;
  }
  return false;
}

std::string CsvReader::text(int column) const {
  const Cell& source = cells_[positions_[column]];
  std::string plain;
  for (std::size_t i = 0; i < source.text.size(); ++i) {
    plain += source.text[i];
    if (source.quoted && source.text[i] == '"') ++i;
  }
  return plain;
}

std::int64_t CsvReader::whole(int column) const {
  const std::string_view digits = cell(column);
  std::optional<std::int64_t> value = parse_integer(digits);
  if (!value) {
    const std::string plain = plain_number(digits);
    const std::size_t mark = plain.find('.');
    if (mark >= 1 && mark <= 3 && plain[0] != '0' && plain.size() == mark + 4 &&
        parse_integer(plain.substr(mark + 1))) {
      fail(fmt::format("{} {} may have a decimal mark or a thousands mark; write digits alone",
                       columns_[column], excerpt(digits)));
    }
    value = parse_whole(plain);
  }
  if (value && *value >= 0) return *value;
  fail(fmt::format("{} must be a whole number, not {}", columns_[column],
                   digits.empty() ? "empty" : excerpt(digits)));
}

double CsvReader::number(int column) const {
  if (const auto value = parse_csv_number(cell(column))) return *value;
  fail(fmt::format("{} must be a number such as 0.25, 1/4 or 25%, not {}", columns_[column],
                   cell(column).empty() ? "empty" : excerpt(cell(column))));
}

void CsvReader::fail(std::string_view cause) const { refuse(file_, line_, cause); }

std::optional<double> parse_csv_number(std::string_view text) {
  std::optional<double> value = parse_decimal(text);
  if (!value && text.ends_with('%')) {
    const std::string percent = plain_number(trim(text.substr(0, text.size() - 1)));
    // Moving the point rounds once, so 33.3% is the very number that 0.333 is.
    value = parse_decimal(percent + "e-2");
    if (!value) value = parse_rational(percent + "/100");
  } else if (const std::size_t slash = value ? kNowhere : text.find('/'); slash != kNowhere) {
    value = parse_rational(plain_number(trim(text.substr(0, slash))) + "/" +
                           plain_number(trim(text.substr(slash + 1))));
  } else if (!value) {
    value = parse_decimal(plain_number(text));
  }
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::string csv_label(std::string_view label) {
  const std::size_t first = label.find_first_not_of(" \"");
  const bool is_formula =
      first != kNowhere && std::string_view("=+-@\t\r").find(label[first]) != kNowhere;
  std::string cell = is_formula ? "'" : "";
  for (const char byte : label) cell.append(byte == '"' ? 2 : 1, byte);
  return cell.find_first_of(",;\"\t\r\n") == kNowhere ? cell : '"' + cell + '"';
}

}  // namespace efce
