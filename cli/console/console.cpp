#include "cli/console/console.hpp"

#include <cerrno>
#include <cstdio>

namespace efce::cli {
namespace {

std::unique_ptr<Messenger> messenger_for(Console::Style style, bool speaks) {
  if (!speaks) return std::make_unique<Messenger>();
  return style.events ? event_messenger(style.quiet) : text_messenger(style.quiet);
}

}  // namespace

Console::Console(Style style, bool speaks)
    : style_(style), speaks_(speaks), messenger_(messenger_for(style, speaks)) {}

void Console::answer(const Answer& answer) {
  print(style_.json ? answer.json.indented() : answer.text);
}

void Console::summarise(const Answer& answer) {
  if (style_.json || !style_.quiet) this->answer(answer);
}

void Console::print(std::string_view text) {
  if (!speaks_) return;
  messenger_->clear_line();
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  throw SystemError("cannot write standard output: " + std::generic_category().message(errno));
}

}  // namespace efce::cli
