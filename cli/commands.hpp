// Carries out a parsed command, and prints its answer.
#pragma once

#include "cli/arguments.hpp"
#include "cli/console/console.hpp"

namespace efce::cli {

/// Whether the command runs phases, which all ranks share and a signal stops cleanly.
bool runs_phases(const Arguments& arguments);

/// How a command ended. A failure may still come with something to say.
struct Ending {
  Failure failure;
  std::optional<Answer> answer;
  /// Whether the answer only says how the work went.
  bool is_summary = true;
};

/// `words` is the whole command line, for telling the user how to resume.
Ending carry_out(Context& context, const Arguments& arguments,
                 const std::vector<std::string>& words, Console& console);

}  // namespace efce::cli
