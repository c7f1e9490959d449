// Numbers, counts and durations as a reader wants to see them.
#include "io/html/numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

namespace efce::html {
namespace {

/// Groups the thousands of an unsigned decimal, and drops the zeros that end its fraction.
std::string tidy(std::string decimal) {
  if (decimal.find('.') != std::string::npos) {
    decimal.erase(decimal.find_last_not_of('0') + 1);
    if (decimal.back() == '.') decimal.pop_back();
  }
  for (auto end = std::min(decimal.find('.'), decimal.size()); end > 3; end -= 3) {
    decimal.insert(end - 3, 1, ',');
  }
  return decimal;
}

std::string magnitude(double value, int digits) {
  if (std::isinf(value)) return "∞";
  // The exponent is read after rounding, which can raise it.
  const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  const auto mark = scientific.find('e');
  const int exponent = std::stoi(scientific.substr(mark + 1));
  if (exponent < -3 || exponent > 5) {
    return fmt::format("{}×{}", tidy(scientific.substr(0, mark)), power_of_ten(exponent));
  }
  return tidy(fmt::format("{:.{}f}", value, std::max(0, digits - 1 - exponent)));
}

}  // namespace

std::string number(double value, int digits) {
  if (std::isnan(value)) return "–";
  return fmt::format("{}{}", value < 0 ? "−" : "", magnitude(std::abs(value), digits));
}

std::string signed_number(double value, int digits) {
  return fmt::format("{}{}", value > 0 ? "+" : "", number(value, digits));
}

std::string power_of_ten(int exponent) {
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string result = "10";
  for (const char digit : std::to_string(exponent)) {
    result += digit == '-' ? "⁻" : raised[digit - '0'];
  }
  return result;
}

std::string percent(double fraction) {
  if (!std::isfinite(fraction)) return "–";
  return number(100 * fraction, fraction > 0.99 ? 4 : 3) + "%";
}

std::string count(std::int64_t value) {
  const std::string digits = std::to_string(value);
  return value < 0 ? fmt::format("−{}", tidy(digits.substr(1))) : tidy(digits);
}

std::string count(std::int64_t value, std::string_view noun) {
  return fmt::format("{} {}{}", count(value), noun, value == 1 ? "" : "s");
}

TimeUnit time_unit(double seconds) {
  if (seconds < 1) return {"ms", 1e-3};
  if (seconds < 120) return {"s", 1};
  if (seconds < 2 * 3600) return {"min", 60};
  if (seconds < 2 * 86400) return {"h", 3600};
  return {"days", 86400};
}

std::string duration(double seconds) {
  const TimeUnit unit = time_unit(seconds);
  return fmt::format("{}\u00a0{}", number(seconds / unit.seconds), unit.name);
}

}  // namespace efce::html
