// How messages name what their reader can change: the command's flags, or Python's arguments.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace efce {

struct Terms {
  std::string_view output;
  std::string_view fresh;
  std::string_view max_memory;
  std::string_view threads;
  /// The means of changing a job's keys without editing its file.
  std::string_view overrides;
  /// Whether a call that was stopped has a command line that can be given again.
  bool has_command_line = false;

  /// Names an override such as "solver.method=lp" as the place of a fault.
  std::string (*place_of)(std::string_view setting) = nullptr;
  /// Says how to give a key of the job this number.
  std::string (*setting)(std::string_view key, std::string_view number) = nullptr;
  /// Spells a command, with the folder as its argument unless that is empty.
  std::string (*call)(std::string_view command, const std::filesystem::path& folder) = nullptr;
};

/// A process has one kind of caller, whose terms are the command's unless `use_python_terms` was
/// called before any work began.
const Terms& terms();
void use_python_terms();

/// Names a command in a message, such as "`efce run`".
std::string command_name(std::string_view command);
/// Gives advice with a call that the reader can paste, such as "`efce run runs/first` finishes it".
std::string remedy(std::string_view command, const std::filesystem::path& folder,
                   std::string_view effect);

}  // namespace efce
