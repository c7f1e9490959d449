#include "pipeline/run/differences.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/files.hpp"
#include "io/store/result.hpp"

namespace efce {
namespace {

bool is_identity_key(std::string_view key) {
  return key.starts_with("game.") || key.starts_with("blueprint.") ||
         key.starts_with("subgames.") || key == "safety.bounds" || key == "solver.objective";
}

std::filesystem::path input_file(const Job& job, std::string_view key) {
  if (key == "game.path") return job.game.path;
  const BlueprintSpec& blueprint = job.blueprint;
  return blueprint.kind == BlueprintKind::kRun ? ResultReader::path_in(blueprint.path)
                                               : blueprint.path;
}

}  // namespace

std::string describe_differences(const Job& there, const Job& here, Keys keys) {
  std::map<std::string, std::array<std::string, 2>> values;
  for (const auto& [key, value] : job_values(there)) values[key][0] = value;
  for (const auto& [key, value] : job_values(here)) values[key][1] = value;
  values.erase("output");

  std::vector<std::string> differences;
  for (const auto& [key, pair] : values) {
    if (keys == Keys::kIdentity && !is_identity_key(key)) continue;
    // Another game or kind of blueprint has other keys, which say nothing more.
    if (key.starts_with("game.") && key != "game.name" && there.game.name != here.game.name)
      continue;
    if (key.starts_with("blueprint.") && key != "blueprint.kind" &&
        there.blueprint.kind != here.blueprint.kind)
      continue;
    if (key.ends_with(".path")) {
      if (!have_same_contents(input_file(there, key), input_file(here, key)))
        differences.push_back(key + " names other contents");
    } else if (pair[0] != pair[1]) {
      const auto shown = [](const std::string& value) { return value.empty() ? "not set" : value; };
      differences.push_back(
          fmt::format("{} is {} there and {} here", key, shown(pair[0]), shown(pair[1])));
    }
  }
  return fmt::format("{}", fmt::join(differences, "; "));
}

}  // namespace efce
