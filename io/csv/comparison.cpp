#include "io/csv/comparison.hpp"

#include <cmath>

#include "io/csv/reader.hpp"

namespace efce {
namespace {

std::string comparison_cell(const Json& value) {
  if (const auto number = value.number()) return std::isnan(*number) ? "" : value.text();
  return csv_label(value.text());
}

}  // namespace

void write_comparison(std::ostream& out, const Comparison& comparison) {
  if (comparison.runs.empty()) return;
  const Range<Player> players = comparison.players();
  const std::vector<std::string> columns = table_row(comparison.runs.front(), players).keys();
  const auto write_line = [&](const auto& cell_in) {
    for (const std::string& column : columns)
      out << cell_in(column) << (&column == &columns.back() ? '\n' : ',');
  };
  write_line(csv_label);
  for (const ComparedRun& run : comparison.runs) {
    const Json row = table_row(run, players);
    write_line([&](const std::string& column) { return comparison_cell(row[column]); });
  }
}

}  // namespace efce
