// An inline SVG chart that stretches to any width while its text and strokes keep their size.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/html/axis.hpp"

namespace efce::html {

/// The style sheet has the colours c0, c1 and so on.
constexpr std::size_t kColours = 6;

/// A point's coordinates are positions from 0 to 1, as in `Tick`.
struct Point {
  double x = 0;
  double y = 0;
};

/// A box runs from its lower left corner to its upper right.
struct Box {
  Point from;
  Point to;
};

/// All text is taken as HTML, and a `style` is a list of the style sheet's classes.
class Chart {
 public:
  Chart(std::string title, int height_in_pixels);

  void x_axis(std::span<const Tick> ticks, std::string title);
  void y_axis(std::span<const Tick> ticks, bool grid = true);

  void box(Box box, std::string_view style, std::string_view tooltip);
  /// Draws all the boxes as one shape, which is far smaller than a `box` each.
  void boxes(std::span<const Box> boxes, std::string_view style);
  void line(std::span<const Point> points, std::string_view style);
  void dot(Point point, std::string_view style);

  [[nodiscard]] std::string html() const;

 private:
  std::string title_;
  std::string x_title_;
  int height_;
  /// The axes and the dots are placed by percentages, so that nothing in them is stretched.
  std::string axes_;
  std::string dots_;
  /// The shapes are drawn on a square canvas that is stretched over the chart.
  std::string shapes_;
};

struct LegendEntry {
  std::string style;
  std::string text;
};

std::string legend(const std::vector<LegendEntry>& entries);

}  // namespace efce::html
