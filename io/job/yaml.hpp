// YAML as a small tree that knows where each value came from. Only this module sees yaml-cpp.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace efce {

struct YamlNode {
  enum class Kind { kNull, kScalar, kList, kMap };
  Kind kind = Kind::kNull;
  /// The node's key, if it stands in a map.
  std::string key;
  /// The text of a scalar.
  std::string text;
  /// The node's place in messages: the file and line of its key, or the `--set` argument.
  std::string place;
  std::vector<YamlNode> children;

  /// The child with this key, or null if there is none.
  [[nodiscard]] const YamlNode* find(std::string_view child_key) const;
};

/// Names a line, counted from 1, in messages.
using PlaceOfLine = std::function<std::string(int line)>;

/// Reads one document, with its aliases expanded. Throws `InputError` for bad syntax, a repeated
/// key, a second document, and anything past the limits.
YamlNode parse_yaml(std::string_view text, const PlaceOfLine& place_of);

/// A scalar that `parse_yaml` reads back as these very bytes.
std::string yaml_string(std::string_view bytes);

}  // namespace efce
