// Chart axes: where a value lies along one, and which values get a label.
#pragma once

#include <string>
#include <vector>

namespace efce::html {

struct Tick {
  /// The position runs from 0 at the left or bottom to 1 at the right or top.
  double position = 0;
  std::string label;
};

/// An axis has few enough ticks for a phone's screen. Its limits may be equal or infinite.
class Axis {
 public:
  /// Runs from `low` to `high` exactly. Ticks are at least `least_step` apart.
  static Axis linear(double low, double high, double least_step = 0);
  /// Covers `low` to `high`, which are positive, in whole decades. With `zero_row`, values that
  /// have no logarithm get a place of their own below the rest.
  static Axis logarithmic(double low, double high, bool zero_row = false);

  [[nodiscard]] double position(double value) const;
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  bool logarithmic_ = false;
  /// The values, or their exponents, at positions 0 and 1.
  double low_ = 0;
  double high_ = 1;
  std::vector<Tick> ticks_;
};

}  // namespace efce::html
