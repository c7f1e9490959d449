// Running efce from a program of your own, which may first add games with `register_game`.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "efce/error.hpp"
#include "efce/game.hpp"
#include "efce/summary.hpp"
#include "efce/version.hpp"

namespace efce {

/// The flags of `efce run`.
struct Options {
  /// Each as `--set` takes it, such as "solver.method=lp".
  std::vector<std::string> overrides;
  /// If empty, the job says where the run folder goes.
  std::filesystem::path output;
  /// For each rank. By default, its share of the machine.
  std::optional<int> threads;
  std::optional<std::int64_t> max_memory;
  std::optional<double> max_seconds;
  /// Discards what the run folder holds.
  bool fresh = false;
};

/// Does what `efce run` does, in this process alone and without printing. Throws an `Error` where
/// the command would exit with a code other than 0.
Summary run(const std::filesystem::path& job_file, const Options& options = {});

/// The whole `efce` command, with its printing, signals and MPI. Returns the exit code.
int run_command_line(int argc, const char* const* argv);

}  // namespace efce
