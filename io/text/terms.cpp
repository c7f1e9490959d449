#include "io/text/terms.hpp"

#include <fmt/format.h>

#include "io/text/message.hpp"

namespace efce {
namespace {

constexpr Terms kCommandTerms{
    .output = "--output",
    .fresh = "--fresh",
    .max_memory = "--max-memory",
    .threads = "--threads",
    .overrides = "--set",
    .has_command_line = true,
    .place_of = [](std::string_view setting) { return "--set " + excerpt(setting); },
    .setting = [](std::string_view key,
                  std::string_view number) { return fmt::format("--set {}={}", key, number); },
    .call =
        [](std::string_view command, const std::filesystem::path& folder) {
          return fmt::format("efce {}{}", command,
                             folder.empty() ? "" : " " + shell_word(folder.string()));
        }};

/// A job's sections are arguments that take a dict, and a sweep's section is called `values`.
std::string python_place(std::string_view setting) {
  const std::string_view name = setting.substr(0, setting.find('='));
  const std::size_t dot = name.find('.');
  const std::string_view section = name.substr(0, dot);
  const std::string_view argument = section == "sweep" ? "values" : section;
  if (dot == std::string_view::npos) return std::string(argument);
  return fmt::format("{}[{}]", argument, excerpt(name.substr(dot + 1)));
}

std::string python_setting(std::string_view key, std::string_view number) {
  const std::size_t dot = key.find('.');
  return fmt::format("{}={{'{}': {}}}", key.substr(0, dot), key.substr(dot + 1), number);
}

/// Python has no call for a single phase, as `run` does whichever a folder lacks.
std::string python_call(std::string_view command, const std::filesystem::path& folder) {
  const std::string name = command == "solve" ? "efce.solve" : "efce.run";
  return folder.empty() ? name : fmt::format("{}({:?})", name, folder.string());
}

constexpr Terms kPythonTerms{.output = "`output=`",
                             .fresh = "`fresh=True`",
                             .max_memory = "`max_memory=`",
                             .threads = "`threads=`",
                             .overrides = "an argument",
                             .place_of = python_place,
                             .setting = python_setting,
                             .call = python_call};

const Terms* present_terms = &kCommandTerms;

}  // namespace

const Terms& terms() { return *present_terms; }

void use_python_terms() { present_terms = &kPythonTerms; }

std::string command_name(std::string_view command) {
  return fmt::format("`{}`", terms().call(command, {}));
}

std::string remedy(std::string_view command, const std::filesystem::path& folder,
                   std::string_view effect) {
  return fmt::format("`{}` {}", terms().call(command, folder), effect);
}

}  // namespace efce
