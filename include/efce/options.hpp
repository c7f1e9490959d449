// How a job is run: the flags of `efce run`, and callbacks in the place of its printing and
// signals.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "efce/progress.hpp"

namespace efce {

struct Options {
  /// Changes to the job's keys, each as `--set` takes it, such as "solver.method=lp".
  std::vector<std::string> overrides;
  /// The run folder. If empty, the job says where it goes.
  std::filesystem::path output;
  /// The threads of each rank. By default, a rank takes its share of the machine.
  std::optional<int> threads;
  /// The memory that each rank may use, in bytes.
  std::optional<std::int64_t> max_memory;
  std::optional<double> max_seconds;
  /// Discards what the run folder holds.
  bool fresh = false;

  // Both callbacks are called on the thread that started the run. If one throws, the run stops as
  // it does for `false`, and then throws that exception.

  /// Called at the start and the end of each stage, and several times a second between. It is not
  /// called before the first stage, while the inputs are read and the trunk is built. Returning
  /// false stops the run as a signal stops the command: it throws `IncompleteError`, and a run
  /// folder keeps what is finished.
  std::function<bool(const Progress&)> on_progress = nullptr;
  /// Gets each warning that the command would print.
  std::function<void(const std::string&)> on_warning = nullptr;
};

}  // namespace efce
