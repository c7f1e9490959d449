// Writes what a run or a job holds in the formats of other programs.
#pragma once

#include <filesystem>
#include <optional>

#include "pipeline/ranks/context.hpp"

namespace efce {

/// What to export. Each path is the file to write, or is empty if that export is not wanted.
struct Exports {
  std::filesystem::path game;
  std::filesystem::path behaviour;
  std::filesystem::path blueprint;
  std::filesystem::path mps;
  /// The next four exports need a finished run.
  std::filesystem::path plan;
  std::filesystem::path strategy;
  std::filesystem::path subgames;
  std::filesystem::path mixture;
  /// Whether to renumber each player's infosets from 1 to n in the `game` file.
  bool renumber = false;
  /// The subgame whose linear program goes into `mps`, and whether that program is scaled.
  std::int64_t subgame = 0;
  bool scaled = false;

  /// The files that are asked for.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;
};

struct Exported {
  /// Where the earlier contents of files went.
  std::vector<std::filesystem::path> kept;
  /// The factor of a scaled linear program, whose optimum is minus the subgame's welfare times
  /// this.
  std::optional<double> factor;
};

/// `source` is a run folder or a job file. A game, a blueprint or a behaviour file is one that
/// users edit, so if it is there with other contents, those are kept beside it.
Exported export_files(const Context& context, const std::filesystem::path& source,
                      const Exports& exports);

/// Throws `InputError` unless an export can and may be written there.
void check_target(const std::filesystem::path& file, bool is_runs_own);

}  // namespace efce
