#include "cli/values.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iomanip>
#include <sstream>

#include <fmt/format.h>

#include "io/text/decode.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"
#include "io/text/terms.hpp"

namespace efce::cli {
namespace {

[[noreturn]] void reject(std::string_view flag, std::string_view text, std::string_view expected) {
  throw InputError(fmt::format("{}: {} is not {}", flag, excerpt(text), expected));
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    fields.push_back(trim(text.substr(0, end)));
  }
  return fields;
}

/// Splits the text into counts. Returns none unless every field is a whole number from 0 to `most`.
std::vector<std::int64_t> split_counts(std::string_view text, char separator, std::int64_t most) {
  std::vector<std::int64_t> counts;
  for (const std::string_view field : split(text, separator)) {
    counts.push_back(parse_integer(field).value_or(-1));
    if (counts.back() < 0 || counts.back() > most) return {};
  }
  return counts;
}

}  // namespace

double parse_duration(std::string_view text) {
  constexpr std::string_view kForms =
      "a time such as 90 (minutes), 1:30 (minutes and seconds), 1:30:00 or 2-12 (days and hours)";
  if (text == "UNLIMITED" || text == "INFINITE") return kInfinity;
  const auto halves = split(text, '-');
  auto fields = split(halves.back(), ':');
  if (halves.size() > 2 || fields.size() > 3) reject("--max-time", text, kForms);
  std::vector<double> units{3600, 60, 1};
  if (halves.size() == 2) {
    fields.insert(fields.begin(), halves.front());
    units.insert(units.begin(), 86400);
  } else if (fields.size() < 3) {
    units.erase(units.begin());
  }
  double seconds = 0;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const double value = parse_decimal(fields[i]).value_or(-1);
    if (value < 0 || !std::isfinite(value)) reject("--max-time", text, kForms);
    seconds += value * units[i];
  }
  return seconds;
}

double parse_seconds(std::string_view flag, std::string_view text) {
  const double seconds = parse_decimal(text).value_or(-1);
  if (seconds < 0 || !std::isfinite(seconds))
    reject(flag, text, "a number of seconds, such as 0.1");
  return seconds;
}

std::int64_t parse_memory(std::string_view text) {
  const std::size_t digits = std::min(text.size(), text.find_first_not_of("0123456789."));
  std::string unit(trim(text.substr(digits)));
  for (char& letter : unit)
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  const std::size_t power = std::string_view("BKMGT").find(unit.empty() ? 'M' : unit.front());
  const std::string rest = unit.empty() ? "" : unit.substr(1);
  const double number = parse_decimal(text.substr(0, digits)).value_or(0);
  if (power == std::string_view::npos || !(rest.empty() || rest == "B" || rest == "IB") ||
      number <= 0) {
    reject(terms().max_memory, text, "a size such as 500M or 8G");
  }
  return static_cast<std::int64_t>(std::min(number * std::pow(1024, power), 1e18));
}

std::vector<Range<std::uint32_t>> parse_subgames(std::string_view text) {
  std::vector<Range<std::uint32_t>> ranges;
  for (const std::string_view field : split(text, ',')) {
    const auto ends = split_counts(field, '-', kNoIndex - 1);
    if (ends.empty() || ends.size() > 2 || ends.front() > ends.back()) {
      reject("--only", text, "a list of subgames such as 0,3,7-9");
    }
    ranges.push_back(
        {static_cast<std::uint32_t>(ends.front()), static_cast<std::uint32_t>(ends.back() + 1)});
  }
  return ranges;
}

Selection::Part parse_part(std::string_view text) {
  const auto numbers = split_counts(text, '/', kNoIndex);
  if (numbers.size() != 2 || numbers[0] >= numbers[1])
    reject("--part", text, "K/N with K from 0 to N-1, such as 0/4");
  return {static_cast<std::size_t>(numbers[0]), static_cast<std::size_t>(numbers[1])};
}

SituationName parse_pair(std::string_view text) {
  SituationName situation;
  for (const auto& sequence : split(text, ',')) {
    const auto numbers = split_counts(sequence, ':', INT64_MAX);
    if (numbers.size() != 2 || (numbers[1] == 0 && numbers[0] != 0) || numbers[1] > INT32_MAX) {
      reject("--pair", text,
             "a sequence of each player, such as 3:1,2:2 for two. Actions count from 1, and 0:0 is "
             "the empty sequence");
    }
    situation.push_back({numbers[0], static_cast<int>(numbers[1])});
  }
  return situation;
}

std::vector<std::string> parse_history(std::string_view text) {
  std::vector<std::string> moves;
  std::istringstream in{std::string(text) + " "};
  for (std::string move; (in >> std::ws).good(); moves.push_back(move)) {
    if (!(in >> std::quoted(move)))
      reject("--history", text, "a list of moves: a quote is left open");
  }
  return moves;
}

std::int64_t parse_count(std::string_view flag, std::string_view text, std::int64_t least,
                         std::int64_t most) {
  const auto count = parse_whole(text);
  if (count && *count >= least && *count <= most) return *count;
  reject(flag, text,
         most == INT64_MAX ? fmt::format("a whole number of at least {}", least)
                           : fmt::format("a whole number from {} to {}", least, most));
}

}  // namespace efce::cli
