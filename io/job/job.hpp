// Job files: what to refine, from which blueprint, and how well.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "efce/game.hpp"
#include "io/json/json.hpp"
#include "io/text/terms.hpp"
#include "model/settings.hpp"

namespace efce {

/// The values of `game.name` that stand for a file: "efg", and "nfg" unless a program has given
/// that name to a game of its own.
std::vector<std::string> game_formats();
bool is_game_format(std::string_view name);

struct GameSpec {
  /// A registered game, or one of `game_formats`.
  std::string name;
  /// The parameters of a registered game, with the defaults filled in.
  Parameters parameters;
  /// The game's file, if it is read from one.
  std::filesystem::path path;
  /// A game that a program passed in. The name is then "efg", as that is how a run folder keeps it.
  std::shared_ptr<const Game> object;
};

enum class BlueprintKind { kUniform, kJittered, kBehaviour, kPlan, kRun, kCfr };

struct BlueprintSpec {
  BlueprintKind kind = BlueprintKind::kUniform;
  double width = 0.5;
  std::int64_t seed = 1;
  std::filesystem::path path;
  /// If set, the text stands for the contents of a behaviour file that exists only in memory. A
  /// blueprint from CFR has one once it is computed.
  std::optional<std::string> text;
  std::int64_t iterations = 1000;
};

constexpr std::int64_t kUsualMaxEntries = 5'000'000;

/// A checked job. Its input paths open from the working directory.
struct JobSpec {
  /// The file that it came from, for messages.
  std::filesystem::path file;
  GameSpec game;
  BlueprintSpec blueprint;
  /// The depth of the cut, with `rounds` converted. Absent until it is chosen, if the job gives
  /// neither.
  std::optional<int> depth;
  /// The most entries of a subgame, by which the depth is chosen. The default is
  /// `kUsualMaxEntries`.
  std::optional<std::int64_t> max_entries;
  /// Whether the trunk and all subgames are refined as one problem.
  bool joint = false;
  SafetySettings safety;
  SolverSettings solver;
  /// The run folder, which is empty for a run that stays in memory.
  std::filesystem::path output;
  /// Where each key that the job gives was written, by its full name. These are for the faults that
  /// show only once the game is read.
  std::map<std::string, std::string> places;
};

/// Where the job gives this key, or else its file.
inline std::string place_of(const JobSpec& job, const std::string& key) {
  const auto found = job.places.find(key);
  return found == job.places.end() ? job.file.string() : found->second;
}

/// The valid values of `solver.method`, which this layer does not know by itself.
using MethodNames = std::vector<std::string>;

/// All that decides what a job file means, besides its text.
struct JobReading {
  MethodNames methods;
  /// Each override is a `--set` argument, such as "solver.method=lp".
  std::vector<std::string> overrides;
  /// Names an override in messages.
  std::string (*place_of_override)(std::string_view setting) = terms().place_of;
  /// The output of a job that names none. If this is not set, that output is runs/JOB.
  std::optional<std::filesystem::path> default_output;
  /// If set, this game takes the place of the section `game`.
  std::shared_ptr<const Game> game;
};

/// Reads and checks a job file. Throws `InputError` with the file, the line and the valid choices,
/// and for a sweep. A file named *.efg or *.nfg stands for the job that names only that game.
JobSpec read_job(const std::filesystem::path& file, const JobReading& reading);

/// Does what `read_job` does, on UTF-8 text that stands for the contents of `file`.
JobSpec parse_job(std::string_view text, const std::filesystem::path& file,
                  const JobReading& reading);

/// The job as a job file with every number exact, and the defaults spelt out that efce 1.0 had.
/// Paths are written as they stand, and an empty `output` is left out.
std::string job_text(const JobSpec& job);

/// Every value, defaults included, as a job file has it. The keys are such as "solver.method".
std::map<std::string, std::string> job_values(const JobSpec& job);

/// The values of `job_values` as an object of sections, which is itself a job file.
Json job_json(const JobSpec& job);

/// A commented job file to start from, for a registered game or a format.
std::string job_template(std::string_view game, const MethodNames& methods);

/// Every key with its valid values, default and meaning, as a Markdown table.
std::string job_reference(const MethodNames& methods);

/// The words that job files use.
std::string_view name_of(BlueprintKind kind);
std::string_view name_of(Concept solution_concept);
std::string_view name_of(MediatorKind mediator);
std::string_view name_of(BoundsKind bounds);
std::string_view name_of(DiagramKind diagram);
std::string_view name_of(Objective objective);
std::optional<Concept> concept_named(std::string_view name);

}  // namespace efce
