#include "cli/completion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace efce::cli {
namespace {

std::string for_bash(const std::vector<CommandFlags>& commands) {
  std::string names;
  std::string cases;
  for (const auto& [command, flags] : commands) {
    names += command + " ";
    cases += fmt::format("      {}) words=\"{}\" ;;\n", command, fmt::join(flags, " "));
  }
  return fmt::format(R"(# Completion for efce. Where it offers nothing, the shell offers files.
_efce() {{
  local word current="${{COMP_WORDS[COMP_CWORD]}}" words=""
  COMPREPLY=()
  if [ "$COMP_CWORD" -eq 1 ]; then
    words="{}--help --version"
  elif [[ "$current" == -* ]]; then
    case "${{COMP_WORDS[1]}}" in
{}    esac
  fi
  while read -r word; do COMPREPLY+=("$word"); done < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _efce efce
)",
                     names, cases);
}

std::string for_fish(const std::vector<CommandFlags>& commands) {
  std::string script;
  for (const auto& [command, flags] : commands) {
    script += fmt::format("complete -c efce -f -n __fish_use_subcommand -a {}\n", command);
    for (const std::string& flag : flags) {
      script += fmt::format("complete -c efce -n '__fish_seen_subcommand_from {}' -l {}\n", command,
                            flag.substr(2));
    }
  }
  return script;
}

}  // namespace

std::string completion_script(const std::string& shell, const std::vector<CommandFlags>& commands) {
  if (shell == "fish") return for_fish(commands);
  return (shell == "zsh" ? "autoload -U +X bashcompinit && bashcompinit\n" : "") +
         for_bash(commands);
}

}  // namespace efce::cli
