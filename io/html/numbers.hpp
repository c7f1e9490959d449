// Numbers, counts and durations as a reader wants to see them. A dash stands for "not a number".
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace efce::html {

/// Writes a number to `digits` significant digits, as "−0.938" or "1.2×10⁻⁵".
std::string number(double value, int digits = 3);
/// Writes as `number` does, with a plus before a positive value.
std::string signed_number(double value, int digits = 3);
/// Writes a power of ten, such as "10⁻⁵".
std::string power_of_ten(int exponent);
/// Writes a percentage, such as "12.5%" for 0.125.
std::string percent(double fraction);
/// Writes a count with its thousands grouped, such as "100,000".
std::string count(std::int64_t value);
/// Writes a count with its noun, such as "1 rank" or "2 ranks".
std::string count(std::int64_t value, std::string_view noun);

struct TimeUnit {
  std::string_view name;
  double seconds = 1;
};

/// The unit in which `seconds` is a handy number.
TimeUnit time_unit(double seconds);
/// Writes a duration in a handy unit, such as "12.5 min".
std::string duration(double seconds);

}  // namespace efce::html
