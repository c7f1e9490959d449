// Chart axes: where a value lies along one, and which values get a label.
#include "io/html/axis.hpp"

#include <algorithm>
#include <cmath>

#include "io/html/numbers.hpp"

namespace efce::html {
namespace {

constexpr int max_steps = 5;
/// Limits stay within this and its inverse, so that their differences and ratios are finite.
constexpr double huge = 1e150;

/// The least of 1, 2 and 5 times a power of ten that is no less than `step`.
double round_step(double step) {
  const double decade = std::pow(10, std::floor(std::log10(step)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= step) return factor * decade;
  }
  return 10 * decade;
}

double exponent_of(double value) { return std::log10(std::clamp(value, 1 / huge, huge)); }

}  // namespace

Axis Axis::linear(double low, double high, double least_step) {
  Axis axis;
  low = std::max(low, -huge);
  high = std::min(high, huge);
  if (high - low > 1 / huge) {
    axis.low_ = low;
    axis.high_ = high;
  }
  // A step of just over a fifth leaves room for five labels at most.
  const double step = round_step(std::max(least_step, 1.01 * (axis.high_ - axis.low_) / max_steps));
  const double first = std::ceil(axis.low_ / step);
  for (int i = 0; i < max_steps && (first + i) * step <= axis.high_; ++i) {
    const double value = (first + i) * step;
    axis.ticks_.push_back({axis.position(value), number(value, 6)});
  }
  return axis;
}

Axis Axis::logarithmic(double low, double high, bool zero_row) {
  const int bottom = static_cast<int>(std::floor(exponent_of(low)));
  const int top = std::max(bottom + 1, static_cast<int>(std::ceil(exponent_of(high))));
  const int step = (top - bottom + max_steps) / (max_steps + 1);

  Axis axis;
  axis.logarithmic_ = true;
  axis.high_ = top;
  axis.low_ = bottom - (zero_row ? 0.15 * (top - bottom) : 0);
  if (zero_row) axis.ticks_.push_back({0, "≤ 0"});
  for (int exponent = top; exponent >= bottom; exponent -= step) {
    axis.ticks_.push_back({axis.position(std::pow(10, exponent)), power_of_ten(exponent)});
  }
  return axis;
}

double Axis::position(double value) const {
  if (std::isnan(value) || (logarithmic_ && value <= 0)) return 0;
  const double along = logarithmic_ ? exponent_of(value) : value;
  return std::clamp((along - low_) / (high_ - low_), 0.0, 1.0);
}

}  // namespace efce::html
