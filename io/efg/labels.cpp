#include "io/efg/labels.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

#include <fmt/format.h>

#include "io/text/unicode.hpp"

namespace efce {
namespace {

/// The code points of UTF-8 text. Other text is taken byte by byte.
std::u32string code_points(std::string_view text) {
  std::u32string points;
  if (is_utf8(text)) {
    while (!text.empty()) points.push_back(take_code_point(text).value());
  } else {
    for (const unsigned char byte : text) points.push_back(byte);
  }
  return points;
}

bool is_blank(char32_t point) {
  return point == ' ' || (point >= '\t' && point <= '\r') || point == U'\u00A0';
}

}  // namespace

std::string portable_label(std::string_view label) {
  std::u32string points = code_points(label);
  std::ranges::replace_if(points, is_blank, ' ');
  points.erase(points.find_last_not_of(' ') + 1);
  std::string text;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const char32_t point = points[i] == '"' ? '\'' : points[i];
    if (point == ' ' && (text.empty() || text.back() == ' ')) continue;
    const bool could_escape = point == '\\' && (i + 1 == points.size() || points[i + 1] == '\\');
    if (point >= ' ' && point <= '~' && !could_escape) {
      text += static_cast<char>(point);
    } else {
      text += fmt::format("<U+{:04X}>", std::uint32_t{point});
    }
  }
  return text;
}

std::vector<std::string> portable_action_labels(std::vector<std::string> labels) {
  std::unordered_map<std::string, int> uses;
  for (std::string& label : labels) ++uses[label = portable_label(label)];
  for (std::size_t action = 0; action < labels.size(); ++action) {
    std::string& label = labels[action];
    if (!label.empty() && uses[label] == 1) continue;
    do {
      label += fmt::format("{}#{}", label.empty() ? "" : " ", action + 1);
    } while (!uses.try_emplace(label, 1).second);
  }
  return labels;
}

}  // namespace efce
