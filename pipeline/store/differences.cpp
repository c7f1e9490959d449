#include "pipeline/store/differences.hpp"

#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/efg/efg.hpp"
#include "io/files/files.hpp"
#include "io/store/result.hpp"

namespace efce {
namespace {

bool is_identity_key(std::string_view key) {
  return key.starts_with("game.") || key.starts_with("blueprint.") ||
         key.starts_with("subgames.") || key == "safety.concept" || key == "safety.bounds" ||
         key == "safety.mediator" || key == "safety.committed" || key == "safety.floors" ||
         key == "solver.objective" || key == "solver.weights";
}

std::filesystem::path input_file(const JobSpec& job, std::string_view key) {
  if (key == "game.path") return job.game.path;
  const BlueprintSpec& blueprint = job.blueprint;
  return blueprint.kind == BlueprintKind::kRun ? ResultReader::path_in(blueprint.path)
                                               : blueprint.path;
}

/// Whether the file holds what the job has for this key, which may exist only in memory.
bool has_contents_of(const std::filesystem::path& file, const JobSpec& job, std::string_view key) {
  std::ostringstream own;
  if (key == "game.path" && job.game.object) {
    write_exact_efg(own, *job.game.object);
  } else if (key == "blueprint.path" && job.blueprint.text) {
    own << *job.blueprint.text;
  } else {
    return have_same_contents(file, input_file(job, key));
  }
  std::ostringstream stored;
  read_pieces(file, [&](std::string_view piece) { return (stored << piece).good(); });
  return stored.view() == own.view();
}

}  // namespace

std::string describe_differences(const JobSpec& there, const JobSpec& here, Keys keys) {
  std::map<std::string, std::array<std::string, 2>> values;
  for (const auto& [key, value] : job_values(there)) values[key][0] = value;
  for (const auto& [key, value] : job_values(here)) values[key][1] = value;
  values.erase("output");
  // A job that names no weights does not know how many players it has.
  if (there.solver.weights.is_plain() && here.solver.weights.is_plain())
    values.erase("solver.weights");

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
      if (!has_contents_of(input_file(there, key), here, key))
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
