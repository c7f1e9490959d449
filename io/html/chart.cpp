// An inline SVG chart that stretches to the page's width.
#include "io/html/chart.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

namespace efce::html {
namespace {

constexpr int canvas = 10000;

// Every coordinate passes through these two, so none can be infinite or not a number.
int across(double position) {
  return position > 0 ? static_cast<int>(std::lround(std::min(position, 1.0) * canvas)) : 0;
}
int down(double position) { return canvas - across(position); }

std::string percentage(int coordinate) { return fmt::format("{}%", 100.0 * coordinate / canvas); }

std::string outline(Box box) {
  // A box of no width would hide work that was done, however quickly.
  const int width = std::max(canvas / 1000, across(box.to.x) - across(box.from.x));
  return fmt::format("M{} {}h{}V{}h-{}z", across(box.from.x), down(box.from.y), width,
                     down(box.to.y), width);
}

}  // namespace

Chart::Chart(std::string title, int height_in_pixels)
    : title_(std::move(title)), height_(height_in_pixels) {}

void Chart::x_axis(std::span<const Tick> ticks, std::string title) {
  x_title_ = std::move(title);
  for (const Tick& tick : ticks) {
    axes_ += fmt::format(R"(<line class="grid" x1="{0}" x2="{0}" y1="0" y2="100%"/>)"
                         R"(<text class="x" x="{0}" y="100%" dy="19">{1}</text>)",
                         percentage(across(tick.position)), tick.label);
  }
}

void Chart::y_axis(std::span<const Tick> ticks, bool grid) {
  for (const Tick& tick : ticks) {
    const std::string y = percentage(down(tick.position));
    if (grid) axes_ += fmt::format(R"(<line class="grid" x1="0" x2="100%" y1="{0}" y2="{0}"/>)", y);
    axes_ += fmt::format(R"(<text class="y" x="-7" y="{}" dy="4">{}</text>)", y, tick.label);
  }
}

void Chart::box(Box box, std::string_view style, std::string_view tooltip) {
  shapes_ += fmt::format("<path class=\"area {}\" d=\"{}\"><title>{}</title></path>\n", style,
                         outline(box), tooltip);
}

void Chart::boxes(std::span<const Box> boxes, std::string_view style) {
  if (boxes.empty()) return;
  std::string path;
  for (const Box& each : boxes) path += outline(each);
  shapes_ += fmt::format("<path class=\"area crisp {}\" d=\"{}\"/>\n", style, path);
}

void Chart::line(std::span<const Point> points, std::string_view style) {
  if (points.empty()) return;
  std::string path;
  for (const Point& point : points) {
    path += fmt::format("{}{} {}", path.empty() ? 'M' : 'L', across(point.x), down(point.y));
  }
  // The empty last stroke makes a line of one point visible.
  shapes_ += fmt::format("<path class=\"line {}\" d=\"{}h0\"/>\n", style, path);
}

void Chart::dot(Point point, std::string_view style) {
  dots_ += fmt::format(R"(<circle class="area {}" cx="{}" cy="{}" r="3.5"/>)", style,
                       percentage(across(point.x)), percentage(down(point.y)));
}

std::string Chart::html() const {
  return fmt::format(R"(<figure><figcaption>{0}</figcaption>
<div class="chart"><svg role="img" aria-label="{0}" width="100%" height="{1}">{2}
<svg viewBox="0 0 {3} {3}" preserveAspectRatio="none">
{4}</svg>{5}</svg><p>{6}</p></div></figure>
)",
                     title_, height_, axes_, canvas, shapes_, dots_, x_title_);
}

std::string legend(const std::vector<LegendEntry>& entries) {
  std::string items;
  for (const auto& [style, text] : entries) {
    items += fmt::format(R"(<li><i class="{}"></i><span>{}</span></li>)", style, text);
  }
  return fmt::format("<ul class=\"legend\">{}</ul>\n", items);
}

}  // namespace efce::html
