// Job files: what to refine, from which blueprint, and how well.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "efce/game.hpp"
#include "model/settings.hpp"

namespace efce {

struct GameSpec {
  /// A registered game, or "efg".
  std::string name;
  /// Of a registered game, with the defaults filled in.
  Parameters parameters;
  /// Of an .efg file.
  std::filesystem::path path;
};

enum class BlueprintKind { kUniform, kJittered, kBehaviour, kPlan, kRun };

struct BlueprintSpec {
  BlueprintKind kind = BlueprintKind::kUniform;
  double width = 0.5;
  std::int64_t seed = 1;
  std::filesystem::path path;
};

/// A checked job. Its input paths open from the working directory.
struct Job {
  /// The file that it came from, for messages.
  std::filesystem::path file;
  GameSpec game;
  BlueprintSpec blueprint;
  /// The depth of the cut, with `rounds` converted. Absent if the job has no `subgames`.
  std::optional<int> depth;
  SafetySettings safety;
  SolverSettings solver;
  std::filesystem::path output;
};

/// Reads and checks a job file. Each override is a `--set` argument, such as "solver.method=lp".
/// Throws `InputError` with the file, the line and the valid choices. A job that names no output
/// gets `default_output`, or runs/JOB if that is empty.
Job read_job(const std::filesystem::path& file, const std::vector<std::string>& overrides = {},
             const std::filesystem::path& default_output = {});

/// As `read_job`, on UTF-8 text that stands for the contents of `file`.
Job parse_job(std::string_view text, const std::filesystem::path& file,
              const std::vector<std::string>& overrides = {},
              const std::filesystem::path& default_output = {});

/// The job as a job file with every default spelt out and every number exact. Paths are written
/// as they stand, and an empty `output` is left out.
std::string job_text(const Job& job);

/// What `job_text` writes, by key, such as "solver.method".
std::map<std::string, std::string> job_values(const Job& job);

/// A commented job file to start from, for a registered game or "efg".
std::string job_template(std::string_view game);

/// Every key with its valid values, default and meaning, as a Markdown table.
std::string job_reference();

/// The words that job files use.
std::string_view name_of(BlueprintKind kind);
std::string_view name_of(Bounds bounds);
std::string_view name_of(Method method);
std::string_view name_of(Objective objective);

}  // namespace efce
