// The command line, parsed.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "model/game/catalog.hpp"
#include "pipeline/refine/refiner.hpp"
#include "pipeline/results/export.hpp"

namespace efce::cli {

enum class Command : std::uint8_t {
  /// There is only text to print: help, the version or a completion script.
  kPrint,
  kRun,
  kPrepare,
  kRefine,
  kAggregate,
  kSolve,
  kCheck,
  kCuts,
  kStatus,
  kCompare,
  kQuery,
  kExport,
  kReport,
  kPlay,
  kInit,
  kCheckGame,
};

struct Arguments {
  Command command = Command::kPrint;
  std::string text;

  /// The job file or the run folder.
  std::filesystem::path source;
  /// The job file that `status` expects the folder to hold.
  std::filesystem::path job;
  /// The folders that `compare` reads, and the file that it writes.
  std::vector<std::string> compared;
  std::filesystem::path csv;
  Options options;
  bool quiet = false;
  bool json = false;
  bool events = false;
  bool dry_run = false;
  /// How many ranks a dry run forecasts for.
  std::optional<int> ranks;
  bool preflight = false;
  Selection selection;
  Exports exports;

  struct Query {
    std::optional<SituationName> pair;
    std::optional<std::vector<std::string>> history;
    std::optional<std::int64_t> subgame;
    std::optional<std::int64_t> worst;
  } query;

  struct Play {
    std::optional<std::int64_t> games;
    std::int64_t seed = 1;
    std::optional<Player> deviator;
    bool interactive = false;
  } play;

  /// The game for which `init` writes a job.
  std::string game = "battleship";

  [[nodiscard]] bool is_one_of(std::initializer_list<Command> commands) const {
    return std::ranges::count(commands, command) > 0;
  }
};

/// `words` leaves out the program's name. Throws `InputError`.
Arguments parse_arguments(std::vector<std::string> words);

}  // namespace efce::cli
