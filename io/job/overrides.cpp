// Puts each `--set` value in its place, and takes out the keys that it supersedes.
#include "io/job/overrides.hpp"

#include <algorithm>

#include "io/job/options.hpp"
#include "io/text/decode.hpp"
#include "io/text/message.hpp"

namespace efce {
namespace {

using Kind = YamlNode::Kind;

/// A bare value is taken as it stands, so that a path may hold '#' or ': '.
YamlNode parse_value(std::string_view text, const std::string& place) {
  if (text.empty() || text == "null" || text == "~") return {};
  if (text.find_first_of("{[\"'") != 0) return {.kind = Kind::kScalar, .text = std::string(text)};
  return parse_yaml(text, [&](int /*line*/) { return place; });
}

void erase(YamlNode& map, std::string_view key) {
  std::erase_if(map.children, [&](const YamlNode& child) { return child.key == key; });
}

YamlNode& put(YamlNode& map, YamlNode value) {
  erase(map, value.key);
  return map.children.emplace_back(std::move(value));
}

YamlNode& section_named(YamlNode& root, std::string_view name, const std::string& place) {
  const auto found = std::ranges::find(root.children, name, &YamlNode::key);
  if (found != root.children.end() && found->kind == Kind::kMap) return *found;
  return put(root, {.kind = Kind::kMap, .key = std::string(name), .place = place});
}

/// One way to cut replaces the other, and a new game or kind drops the keys of the old one alone.
void erase_superseded(YamlNode& map, const YamlNode& value) {
  constexpr std::array<std::string_view, 3> kCuts{"rounds", "depth", "max_entries"};
  if (map.key == "subgames" && std::ranges::count(kCuts, value.key) > 0) {
    for (const std::string_view cut : kCuts) erase(map, cut);
  }
  const YamlNode* old = map.find(value.key);
  for (const Section& section : kSections) {
    if (old == nullptr || section.name != map.key || section.selector != value.key) continue;
    const auto kept = options_of(section, value.text);
    for (const Option& option : options_of(section, old->text)) {
      if (std::ranges::count(kept, option.key, &Option::key) == 0) erase(map, option.key);
    }
  }
}

void put_in_section(YamlNode& section, std::string_view key, YamlNode value) {
  value.key = key;
  erase_superseded(section, value);
  put(section, std::move(value));
}

/// The values that the job sweeps a key over, or null if it does not sweep that key.
YamlNode* swept_values(YamlNode& root, std::string_view name) {
  const auto sweep = std::ranges::find(root.children, kSweepKey, &YamlNode::key);
  if (sweep == root.children.end()) return nullptr;
  const auto values = std::ranges::find(sweep->children, name, &YamlNode::key);
  return values == sweep->children.end() ? nullptr : &*values;
}

}  // namespace

void set_key(YamlNode& root, std::string_view name, YamlNode value) {
  const std::size_t dot = name.find('.');
  if (dot == std::string_view::npos) {
    value.key = name;
    put(root, std::move(value));
    return;
  }
  YamlNode& section = section_named(root, name.substr(0, dot), value.place);
  put_in_section(section, name.substr(dot + 1), std::move(value));
}

void apply_overrides(YamlNode& root, const std::vector<std::string>& overrides,
                     std::string (*place_of)(std::string_view setting)) {
  for (const std::string_view argument : overrides) {
    const std::string place = place_of(argument);
    const std::size_t equals = argument.find('=');
    if (equals == std::string_view::npos) refuse(place, "write KEY=VALUE, as in solver.method=lp");
    const std::string_view name = trim(argument.substr(0, equals));
    const auto read_value = [&] {
      YamlNode value = parse_value(trim(argument.substr(equals + 1)), place);
      value.place = place;
      return value;
    };
    set_key(root, name, read_value());
    if (YamlNode* values = swept_values(root, name)) {
      values->kind = Kind::kList;
      values->children.clear();
      values->children.push_back(read_value());
    }
    const std::size_t dot = name.find('.');
    YamlNode* sections =
        dot == std::string_view::npos ? nullptr : swept_values(root, name.substr(0, dot));
    if (sections == nullptr) continue;
    for (YamlNode& section : sections->children) {
      if (section.kind == Kind::kNull) section.kind = Kind::kMap;
      section.key = name.substr(0, dot);
      put_in_section(section, name.substr(dot + 1), read_value());
    }
  }
}

}  // namespace efce
