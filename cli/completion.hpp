// Shell completion, written from the parser's own lists so that it cannot fall behind.
#pragma once

#include <string>
#include <vector>

namespace efce::cli {

struct CommandFlags {
  std::string command;
  std::vector<std::string> flags;
};

/// The completion script for a shell, which is "bash", "zsh" or "fish".
std::string completion_script(const std::string& shell, const std::vector<CommandFlags>& commands);

}  // namespace efce::cli
