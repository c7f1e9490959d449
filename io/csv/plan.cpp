// Correlation plans in CSV files: one row for each pair of sequences.
#include <algorithm>
#include <limits>
#include <tuple>

#include <fmt/compile.h>

#include "io/csv/blueprints.hpp"
#include "io/csv/reader.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"

namespace efce {
namespace {

/// Each player's infoset and action come before the probability.
constexpr int kProbabilityColumn = 4;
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

double read_probability(const CsvReader& csv) {
  const double probability = csv.number(kProbabilityColumn);
  if (probability < kLowest) csv.fail(fmt::format("the probability {} is negative", probability));
  if (probability > kHighest) {
    csv.fail(
        fmt::format("the probability {} is over 1; a percentage needs its % sign", probability));
  }
  return std::max(0.0, probability);
}

}  // namespace

std::vector<PlanRow> read_plan(const std::filesystem::path& file) {
  return parse_plan(read_text(file, limits::kCsvBytes), file);
}

std::vector<PlanRow> parse_plan(std::string_view text, const std::filesystem::path& file) {
  CsvReader csv(text, file, {"infoset1", "action1", "infoset2", "action2", "probability"});
  std::vector<PlanRow> rows;
  constexpr std::ptrdiff_t kShortestRow = 10;
  rows.reserve(std::min(std::ranges::count(text, '\n'), std::ssize(text) / kShortestRow));
  while (csv.next_row()) {
    rows.push_back(
        {{read_sequence(csv, 0), read_sequence(csv, 1)}, read_probability(csv), csv.line()});
  }
  if (rows.empty()) refuse(file, 0, "there are no rows below the header");

  const auto before = [](const PlanRow& a, const PlanRow& b) {
    return std::tie(a.pair[0], a.pair[1], a.line) < std::tie(b.pair[0], b.pair[1], b.line);
  };
  if (!std::ranges::is_sorted(rows, before)) std::ranges::sort(rows, before);
  if (const auto twice = std::ranges::adjacent_find(rows, {}, &PlanRow::pair);
      twice != rows.end()) {
    const auto& [first, second] = twice->pair;
    refuse(file, std::next(twice)->line,
           fmt::format("the pair {},{},{},{} is repeated from line {}", first.infoset, first.action,
                       second.infoset, second.action, twice->line));
  }
  return rows;
}

void write_plan_header(std::ostream& out) {
  out << "infoset1,action1,infoset2,action2,probability\n";
}

void write_plan_row(std::ostream& out, const PlanRow& row) {
  const auto& [first, second] = row.pair;
  std::array<char, 128> line;  // The five numbers take at most 86 characters.
  const char* end = fmt::format_to(line.data(), FMT_COMPILE("{},{},{},{},{}\n"), first.infoset,
                                   first.action, second.infoset, second.action, row.probability);
  out.write(line.data(), end - line.data());
}

}  // namespace efce
