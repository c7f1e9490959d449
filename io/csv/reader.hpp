// CSV tables as spreadsheets and scripts save them, read by the names of their columns.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace efce {

/// A cursor over the rows below the header. Every failure is an `InputError` with the line.
class CsvReader {
 public:
  /// Finds the header that has all of `columns`, and with it the separator. A column is then known
  /// by its position in `columns`. `text` must outlive the reader.
  CsvReader(std::string_view text, std::filesystem::path file, std::vector<std::string> columns);

  /// Moves to the next row that holds data. Returns false at the end.
  bool next_row();
  /// The line on which the row starts.
  [[nodiscard]] std::int64_t line() const { return line_; }
  /// Whether the header has this column, asked for or not.
  [[nodiscard]] bool has_column(std::string_view name) const;

  /// A cell's text, without quotes and without white space at its ends.
  [[nodiscard]] std::string text(int column) const;
  /// A cell as a whole number, which must not be negative.
  [[nodiscard]] std::int64_t whole(int column) const;
  /// A cell as a finite number. It may have a decimal comma, or be a fraction or a percentage.
  [[nodiscard]] double number(int column) const;

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  void find_header();
  /// The wanted columns that the current cells do not name.
  [[nodiscard]] std::vector<std::string> missing_columns() const;
  void adopt_header();
  [[nodiscard]] std::string_view cell(int column) const { return cells_[positions_[column]].text; }

  struct Cell {
    /// The cell's text, with any doubled quotes still doubled.
    std::string_view text;
    bool quoted;
  };
  enum class Split { kDone, kOpenQuote, kTextAfterQuote, kTooWide };
  /// Moves the first row of `text` into `cells_`, and adds its newlines to `lines`.
  Split split_row(std::string_view& text, std::int64_t& lines);

  std::string_view rest_;
  std::filesystem::path file_;
  std::vector<std::string> columns_;
  char separator_ = ',';
  std::vector<std::string> header_;
  std::vector<std::size_t> positions_;
  /// The cells that a row needs in order to reach every wanted column.
  std::size_t min_cells_ = 0;
  std::vector<Cell> cells_;
  std::int64_t line_ = 0;
  std::int64_t next_line_ = 1;
};

/// What `CsvReader::number` reads, or nothing.
std::optional<double> parse_csv_number(std::string_view text);

/// A label as a cell. An apostrophe goes before one that a spreadsheet would take for a formula.
std::string csv_label(std::string_view label);

}  // namespace efce
