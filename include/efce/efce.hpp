// The whole library. job.hpp builds and runs a job, and result.hpp reads what comes of it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "efce/error.hpp"
#include "efce/game.hpp"
#include "efce/job.hpp"
#include "efce/options.hpp"
#include "efce/result.hpp"
#include "efce/summary.hpp"
#include "efce/version.hpp"

namespace efce {

/// Does what `efce run` does, run folder included, in this process alone and without printing.
/// Throws an `Error` where the command would exit with a code other than 0.
Summary run(const std::filesystem::path& job_file, const Options& options = {});

/// The whole `efce` command, with its printing, signals and MPI. Returns the exit code.
int run_command_line(int argc, const char* const* argv);

}  // namespace efce
