// Checks a job file against the table of options.
#include "io/job/read.hpp"

#include <algorithm>
#include <locale>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "efce/error.hpp"
#include "io/job/options.hpp"
#include "io/job/overrides.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"
#include "model/game/registry.hpp"

namespace efce {
namespace {

using Kind = YamlNode::Kind;

std::string describe(const YamlNode& node) {
  if (node.kind == Kind::kScalar) return excerpt(node.text);
  if (node.kind == Kind::kNull) return "empty";
  return node.kind == Kind::kList ? "a list" : "a map";
}

void check_keys(const YamlNode& map, std::string_view what, const std::vector<std::string>& keys) {
  const std::string valid = fmt::format("{}", fmt::join(keys, ", "));
  if (map.kind != Kind::kMap && map.kind != Kind::kNull) {
    refuse(map.place, fmt::format("{} must be a map of 'key: value', not {}; valid keys: {}", what,
                                  describe(map), valid));
  }
  for (const YamlNode& entry : map.children) {
    if (std::ranges::find(keys, entry.key) != keys.end()) continue;
    std::string_view hint;
    if (entry.key.find(':') != std::string::npos) hint = " (a colon needs a space after it)";
    if (entry.key.find("\u00A0") != std::string::npos) hint = " (it has a no-break space)";
    if (parse_decimal(entry.key)) hint = " (a number takes a decimal point, and no commas)";
    refuse(entry.place, fmt::format("unknown key {} in {}{}; valid keys: {}", excerpt(entry.key),
                                    what, hint, valid));
  }
}

/// The value as the field reads it, or nothing if the field takes no value of its kind.
std::optional<std::string> text_for(const Field& field, const YamlNode& value) {
  if (value.kind == Kind::kScalar && field.type != Field::Type::kList) return value.text;
  const bool is_list_or_word = field.type == Field::Type::kListOrWord;
  if (value.kind == Kind::kNull && (field.type == Field::Type::kNumberOrNone || is_list_or_word))
    return "none";
  if (value.kind != Kind::kList || (field.type != Field::Type::kList && !is_list_or_word))
    return {};
  std::vector<std::string> items;
  items.reserve(value.children.size());
  for (const YamlNode& item : value.children) {
    const bool is_null = item.kind == Kind::kNull || item.text == "none" || item.text == "None";
    items.push_back(is_null ? "null" : parse_decimal(item.text) ? item.text : describe(item));
  }
  return fmt::format("[{}]", fmt::join(items, ", "));
}

void read_value(JobSpec& job, const Option& option, const YamlNode& value) {
  job.places[option.name()] = value.place;
  const Field& field = option.field;
  const std::optional<std::string> text = text_for(field, value);
  try {
    if (text && field.read(job, *text)) return;
  } catch (const InputError& error) {
    refuse(value.place, fmt::format("{}: {}", option.name(), error.what()));
  }
  refuse(value.place, fmt::format("{} must be {}, not {}", option.name(), field.valid,
                                  text ? excerpt(*text) : describe(value)));
}

void read_option(JobSpec& job, const Option& option, const YamlNode& section) {
  if (const YamlNode* value = section.find(option.key)) {
    read_value(job, option, *value);
  } else if (option.default_value) {
    option.field.read(job, *option.default_value);
  } else if (option.required) {
    refuse(section.place,
           fmt::format("{} is missing; it must be {}", option.name(), option.field.valid));
  }
}

void read_section(JobSpec& job, const Section& section, const YamlNode* given,
                  const MethodNames& methods) {
  const Option first = options_of(section, "").front();
  if (first.key.empty()) {
    if (given != nullptr) read_value(job, first, *given);
    return;
  }
  const YamlNode absent{.place = job.file.string()};
  const YamlNode& map = given != nullptr ? *given : absent;

  // The selector is read first, as it decides which other keys are known.
  if (!section.selector.empty() && map.kind == Kind::kMap) read_option(job, first, map);
  const std::string selected = selected_in(job, section);
  std::string what(section.name);
  if (!selected.empty()) what += fmt::format(" ({}: {})", section.selector, selected);

  const std::vector<Option> options = options_of(section, selected, methods);
  std::vector<std::string> keys(options.size());
  std::ranges::transform(options, keys.begin(), &Option::key);
  check_keys(map, what, keys);
  for (const Option& option : options) read_option(job, option, map);
}

void check_parameters(const GameSpec& game, const std::string& place) {
  try {
    if (const GameType* type = find_game_type(game.name)) type->make(game.parameters);
  } catch (const InputError& error) {
    refuse(place, error.what());
  }
}

}  // namespace

std::string read_job_text(const std::filesystem::path& file) {
  std::string extension = file.extension();
  for (char& letter : extension) letter = std::tolower(letter, std::locale::classic());
  if (extension.empty() || !is_game_format(extension.substr(1)))
    return read_text(file, limits::kJobBytes);
  return fmt::format("game: {{name: {}, path: {}}}", extension.substr(1),
                     yaml_string(file.filename().string()));
}

JobSpec read_job(const std::filesystem::path& file, const JobReading& reading) {
  return parse_job(read_job_text(file), file, reading);
}

JobSpec parse_job(std::string_view text, const std::filesystem::path& file,
                  const JobReading& reading) {
  const YamlNode root = job_tree(text, file, reading);
  if (const YamlNode* sweep = find_sweep(root)) {
    refuse(sweep->place,
           "this is a sweep, where one job is needed: name one of its run folders, or set sweep to "
           "null");
  }
  return job_from_tree(root, file, reading);
}

YamlNode job_tree(std::string_view text, const std::filesystem::path& file,
                  const JobReading& reading) {
  YamlNode root = parse_yaml(text, [&](int line) { return place_in(file, line); });
  if (root.kind == Kind::kMap || root.kind == Kind::kNull)
    apply_overrides(root, reading.overrides, reading.place_of_override);
  return root;
}

const YamlNode* find_sweep(const YamlNode& root) {
  const YamlNode* sweep = root.find(kSweepKey);
  const bool is_empty = sweep == nullptr || sweep->kind == Kind::kNull ||
                        (sweep->kind == Kind::kMap && sweep->children.empty());
  return is_empty ? nullptr : sweep;
}

JobSpec job_from_tree(const YamlNode& root, const std::filesystem::path& file,
                      const JobReading& reading) {
  std::vector<std::string> names(kSections.size());
  std::ranges::transform(kSections, names.begin(), &Section::name);
  names.emplace_back(kSweepKey);
  check_keys(root, "a job", names);

  JobSpec job{.file = file, .output = reading.default_output.value_or("runs" / file.stem())};
  for (const Section& section : kSections) {
    const YamlNode* given = root.find(section.name);
    if (section.name == "game" && reading.game) {
      if (given != nullptr) refuse(given->place, "the job's game is an object, which has no keys");
      job.game = {.name = "efg", .object = reading.game};
      continue;
    }
    read_section(job, section, given, reading.methods);
    if (section.name == "game" && given != nullptr) check_parameters(job.game, given->place);
  }
  return job;
}

}  // namespace efce
