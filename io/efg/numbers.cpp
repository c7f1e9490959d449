#include "io/efg/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>

#include <fmt/format.h>

namespace efce {
namespace {

constexpr std::int64_t kLargestDenominator = 1'000'000;

/// The denominator of the first convergent of the probability's continued fraction that equals it
/// but for rounding.
std::optional<std::int64_t> denominator_of(double probability) {
  double denominator = 1;
  double previous = 0;
  for (double rest = probability; denominator <= kLargestDenominator;) {
    const double numerator = probability * denominator;
    if (std::abs(numerator - std::round(numerator)) <= 1e-15 * numerator)
      return static_cast<std::int64_t>(denominator);
    rest = 1 / (rest - std::floor(rest));
    previous = std::exchange(denominator, std::floor(rest) * denominator + previous);
  }
  return {};
}

/// Writes the probabilities as fractions. Returns none unless they have a small common denominator.
std::vector<std::string> as_fractions(std::span<const double> probabilities) {
  std::int64_t common = 1;
  for (const double probability : probabilities) {
    const auto denominator = denominator_of(probability);
    if (!denominator) return {};
    common = std::lcm(common, *denominator);
    if (common > kLargestDenominator) return {};
  }
  std::vector<std::string> texts;
  std::int64_t total = 0;
  for (const double probability : probabilities) {
    const std::int64_t numerator = std::llround(probability * static_cast<double>(common));
    const std::int64_t divisor = std::gcd(numerator, common);
    total += numerator;
    texts.push_back(divisor == common
                        ? std::to_string(numerator / divisor)
                        : fmt::format("{}/{}", numerator / divisor, common / divisor));
  }
  if (total != common) texts.clear();
  return texts;
}

/// Subtracts digit by digit. Both numbers have one digit before the point, if they have a point.
void subtract_decimal(std::string& from, const std::string& amount) {
  from.resize(std::max(from.size(), amount.size()), '0');
  int borrowed = 0;
  for (std::size_t place = amount.size(); place-- > 0;) {
    if (amount[place] == '.') continue;
    const int digit = from[place] - amount[place] - borrowed;
    borrowed = digit < 0 ? 1 : 0;
    from[place] = static_cast<char>('0' + digit + 10 * borrowed);
  }
}

std::vector<std::string> as_decimals(std::span<const double> probabilities) {
  // This picks a large probability and not the largest, which might be another one once the file is
  // read.
  const auto large = std::ranges::find_if(probabilities, [&](double probability) {
    return probability * static_cast<double>(probabilities.size()) > 0.5;
  });
  std::vector<std::string> texts;
  std::string left = "1.0";
  for (const double& probability : probabilities) {
    texts.push_back(plain_decimal(probability));
    if (&probability != &*large) subtract_decimal(left, texts.back());
  }
  texts[large - probabilities.begin()] = left;
  return texts;
}

}  // namespace

std::string plain_decimal(double number) {
  std::array<char, 400> digits;  // A double has at most 309 before its point, or 324 after it.
  const auto written = std::to_chars(digits.data(), digits.data() + digits.size(),
                                     number == 0 ? 0.0 : number, std::chars_format::fixed);
  return {digits.data(), written.ptr};
}

std::vector<std::string> portable_probabilities(std::span<const double> probabilities) {
  std::vector<std::string> fractions = as_fractions(probabilities);
  return fractions.empty() ? as_decimals(probabilities) : fractions;
}

}  // namespace efce
