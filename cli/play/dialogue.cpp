#include "cli/play/dialogue.hpp"

#include <iostream>

#include "io/text/decode.hpp"

namespace efce::cli {

void Dialogue::play(std::int64_t games) {
  while (game_ < games) {
    ++game_;
    for (session_.restart(); !session_.is_over();) {
      ask();
      if (!await_answer()) return;
    }
    end_game();
  }
}

bool Dialogue::await_answer() {
  for (std::string line; std::getline(std::cin, line);) {
    try {
      if (const Reply reply = take(trim(line)); reply != Reply::kNone)
        return reply == Reply::kAnswer;
    } catch (const InputError& error) {
      refuse(error);
    }
  }
  return false;
}

}  // namespace efce::cli
