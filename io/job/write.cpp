// The table of options as text: a job's own file, a file to start from, and the manual's table.
#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "efce/error.hpp"
#include "io/job/job.hpp"
#include "io/job/options.hpp"
#include "io/job/yaml.hpp"
#include "io/text/message.hpp"
#include "model/game/registry.hpp"

namespace efce {
namespace {

/// The game's own example, then the defaults, and a small value for each parameter that has none.
Parameters example_parameters(const GameType& type) {
  Parameters parameters = type.example;
  for (const Parameter& parameter : type.parameters) {
    parameters.emplace(parameter.name, parameter.default_value.value_or(
                                           std::clamp(3.0, parameter.min, parameter.max)));
  }
  return parameters;
}

bool has_rounds(const GameType& type, const Parameters& parameters) {
  try {
    return type.make(parameters)->depth_after_rounds(1).has_value();
  } catch (const InputError&) {
    return false;  // The example does not fit together; reading the template says why.
  }
}

/// An option with its help. One without a value, or of another kind, is commented out.
std::string template_entry(const Option& option, const std::optional<std::string>& value) {
  const std::string_view indent = option.key.empty() ? "" : "  ";
  const std::string_view key = option.key.empty() ? option.section : option.key;
  const bool is_optional = !value && !option.only_for.empty();
  const std::string scope =
      is_optional ? fmt::format("For {}. ", fmt::join(option.only_for, ", ")) : "";
  return fmt::format("{0}# {1}{2} ({3})\n{0}{4}{5}: {6}\n", indent, scope, option.help,
                     option.field.valid, value ? "" : "# ", key,
                     value.value_or(option.default_value.value_or("...")));
}

/// `value` is what the field wrote. Numbers and lists are JSON as they stand, and "none" is null.
Json value_json(const Field& field, const std::string& value) {
  if (field.type == Field::Type::kListOrWord && !value.starts_with('[')) return value;
  if (field.type != Field::Type::kText) return Json::parse(value).value_or(Json());
  if (!value.starts_with('"') && !value.starts_with("!!")) return value;
  return parse_yaml(value, [](int /*line*/) { return std::string(); }).text;
}

}  // namespace

std::string job_text(const JobSpec& job) {
  std::string text;
  for (const Section& section : kSections) {
    std::string body;
    for (const Option& option : options_of(section, selected_in(job, section))) {
      const auto value = option.field.write(job);
      if (!value || (!option.stores_default && option.is_at_default(job))) continue;
      body += option.key.empty() ? " " + *value : fmt::format("\n  {}: {}", option.key, *value);
    }
    if (!body.empty()) text += fmt::format("{}:{}\n", section.name, body);
  }
  return text;
}

std::map<std::string, std::string> job_values(const JobSpec& job) {
  std::map<std::string, std::string> values;
  for (const Section& section : kSections) {
    for (const Option& option : options_of(section, selected_in(job, section))) {
      if (const auto value = option.field.write(job)) values[option.name()] = *value;
    }
  }
  return values;
}

Json job_json(const JobSpec& job) {
  Json sections = Json::object();
  for (const Section& section : kSections) {
    Json keys = Json::object();
    for (const Option& option : options_of(section, selected_in(job, section))) {
      const auto value = option.field.write(job);
      if (!value) continue;
      if (option.key.empty()) {
        sections.set(section.name, value_json(option.field, *value));
      } else {
        keys.set(option.key, value_json(option.field, *value));
      }
    }
    if (keys.size() > 0) sections.set(section.name, keys);
  }
  return sections;
}

std::string job_template(std::string_view game, const MethodNames& methods) {
  const std::vector<Option> options = job_options(methods);
  JobSpec job;
  if (const Field& name = options.front().field; !name.read(job, std::string(game))) {
    throw InputError(fmt::format("the game must be {}, not {}", name.valid, excerpt(game)));
  }
  const GameType* type = find_game_type(game);
  job.game.path = fmt::format("game.{}", game);
  if (type != nullptr) job.game.parameters = example_parameters(*type);
  const bool by_rounds = type != nullptr && has_rounds(*type, job.game.parameters);
  // Nothing is known of such a game, and no cut gains more than this one.
  if (!by_rounds) job.depth = 0;

  std::string text = "# A job for efce. Start it with `efce run` and the name of this file.\n";
  std::string section;
  for (const Option& option : options) {
    const bool applies = option.only_for.empty() || std::ranges::count(option.only_for, game) > 0;
    const bool is_rounds = option.name() == "subgames.rounds";
    if ((option.section == "game" && !applies) || (is_rounds && !by_rounds)) continue;
    if (section != option.section) {
      section = option.section;
      text += option.key.empty() ? "\n" : fmt::format("\n{}:\n", section);
    }
    const auto value = is_rounds ? "1" : option.field.write(job);
    text += template_entry(option, applies ? value : std::nullopt);
  }
  return text +
         "\n# Runs every combination of these values, each in a folder below the output.\n"
         "# sweep: {safety.concept: [efce, efcce, nfcce]}\n";
}

std::string job_reference(const MethodNames& methods) {
  std::string text = "| Key | Only for | Value | Default | Meaning |\n";
  text += "| --- | --- | --- | --- | --- |\n";
  for (const Option& option : job_options(methods)) {
    text +=
        fmt::format("| `{}` | {} | {} | {} | {} |\n", option.name(),
                    fmt::join(option.only_for, ", "), option.field.valid,
                    option.default_value.value_or(option.required ? "required" : ""), option.help);
  }
  return text;
}

}  // namespace efce
