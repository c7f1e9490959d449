// Correlation plans in CSV files: one row for each situation.
#include <algorithm>
#include <limits>
#include <tuple>

#include <fmt/compile.h>
#include <fmt/ranges.h>

#include "io/csv/blueprints.hpp"
#include "io/csv/reader.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"

namespace efce {
namespace {

std::vector<std::string> plan_columns(Range<Player> players) {
  std::vector<std::string> columns;
  for (const Player player : players) {
    columns.push_back(fmt::format("infoset{}", player + 1));
    columns.push_back(fmt::format("action{}", player + 1));
  }
  columns.emplace_back("probability");
  return columns;
}

/// Other solvers leave entries a rounding error outside [0, 1].
constexpr double kLowest = -1e-9;
constexpr double kHighest = 1 + 1e-6;

SequenceName read_sequence(const CsvReader& csv, Player player) {
  const std::int64_t infoset = csv.whole(2 * player);
  const std::int64_t action = csv.whole(2 * player + 1);
  if ((action == 0 && infoset != 0) || action > std::numeric_limits<int>::max()) {
    csv.fail(fmt::format(
        "{},{} is no sequence of player {}: actions count from 1, and 0,0 is the empty sequence",
        infoset, action, player + 1));
  }
  return {infoset, static_cast<int>(action)};
}

double read_probability(const CsvReader& csv, int column) {
  const double probability = csv.number(column);
  if (probability < kLowest) csv.fail(fmt::format("the probability {} is negative", probability));
  if (probability > kHighest) {
    csv.fail(
        fmt::format("the probability {} is over 1; a percentage needs its % sign", probability));
  }
  return std::max(0.0, probability);
}

}  // namespace

std::vector<PlanRow> read_plan(const std::filesystem::path& file, Range<Player> players) {
  return parse_plan(read_text(file, limits::kCsvBytes), file, players);
}

std::vector<PlanRow> parse_plan(std::string_view text, const std::filesystem::path& file,
                                Range<Player> players) {
  CsvReader csv(text, file, plan_columns(players));
  if (csv.has_column(fmt::format("infoset{}", players.size() + 1))) {
    csv.fail(fmt::format("there is a column infoset{}, but the game has no such player",
                         players.size() + 1));
  }
  std::vector<PlanRow> rows;
  constexpr std::ptrdiff_t kShortestRow = 10;
  rows.reserve(std::min(std::ranges::count(text, '\n'), std::ssize(text) / kShortestRow));
  while (csv.next_row()) {
    SituationName situation(players.size());
    for (const Player player : players) situation[player] = read_sequence(csv, player);
    rows.push_back({std::move(situation),
                    read_probability(csv, 2 * static_cast<int>(players.size())), csv.line()});
  }
  if (rows.empty()) refuse(file, 0, "there are no rows below the header");

  const auto before = [](const PlanRow& a, const PlanRow& b) {
    return std::tie(a.situation, a.line) < std::tie(b.situation, b.line);
  };
  if (!std::ranges::is_sorted(rows, before)) std::ranges::sort(rows, before);
  if (const auto twice = std::ranges::adjacent_find(rows, {}, &PlanRow::situation);
      twice != rows.end()) {
    std::vector<std::int64_t> cells;
    for (const auto [infoset, action] : twice->situation)
      cells.insert(cells.end(), {infoset, action});
    refuse(file, std::next(twice)->line,
           fmt::format("the {} {} is repeated from line {}",
                       players.size() == 2 ? "pair" : "situation", fmt::join(cells, ","),
                       twice->line));
  }
  return rows;
}

void write_plan_header(std::ostream& out, Range<Player> players) {
  out << fmt::format("{}\n", fmt::join(plan_columns(players), ","));
}

void write_plan_row(std::ostream& out, const PlanRow& row) {
  // A sequence takes at most 33 characters, and so does the probability.
  std::array<char, 33 * (kMaxPlayers + 1)> line;
  char* end = line.data();
  for (const auto [infoset, action] : row.situation)
    end = fmt::format_to(end, FMT_COMPILE("{},{},"), infoset, action);
  end = fmt::format_to(end, FMT_COMPILE("{}\n"), row.probability);
  out.write(line.data(), end - line.data());
}

}  // namespace efce
