// Numbers in text, on top of std::from_chars.
#include "io/text/number.hpp"

#include <charconv>
#include <cmath>
#include <limits>

namespace efce {
namespace {

template <typename Number>
std::optional<Number> parse(std::string_view text) {
  const bool has_sign = text.starts_with('+') || text.starts_with('-');
  const std::string_view digits = text.substr(has_sign ? 1 : 0);
  if (digits.empty() || (digits[0] != '.' && (digits[0] < '0' || digits[0] > '9'))) return {};
  if (text[0] == '+') text = digits;
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size()) return {};
  return number;
}

double narrow(long double number) {
  if (std::abs(number) <= std::numeric_limits<double>::max()) return static_cast<double>(number);
  return number > 0 ? HUGE_VAL : -HUGE_VAL;
}

}  // namespace

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse<std::int64_t>(text);
}

std::optional<double> parse_decimal(std::string_view text) {
  if (const auto number = parse<double>(text)) return number;
  if (const auto extreme = parse<long double>(text)) return narrow(*extreme);
  return {};
}

std::optional<double> parse_rational(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return parse_decimal(text);
  // Exact arithmetic elsewhere can leave fractions whose numerator or denominator overflows a
  // double.
  const auto top = parse<long double>(text.substr(0, slash));
  const auto bottom = parse<long double>(text.substr(slash + 1));
  if (!top || !bottom || *bottom == 0) return {};
  const bool fits = std::isnormal(narrow(*top)) && std::isnormal(narrow(*bottom));
  return fits ? narrow(*top) / narrow(*bottom) : narrow(*top / *bottom);
}

std::optional<std::int64_t> parse_whole(std::string_view text) {
  if (const auto integer = parse_integer(text)) return integer;
  const auto number = parse<double>(text);
  constexpr double kExactBelow = 0x1p53;
  if (!number || std::abs(*number) >= kExactBelow || *number != std::floor(*number)) return {};
  return static_cast<std::int64_t>(*number);
}

}  // namespace efce
