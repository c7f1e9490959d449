// Standard output and standard error: results on the one, progress and messages on the other.
#pragma once

#include <string>
#include <string_view>

#include "cli/console/messenger.hpp"
#include "cli/console/text.hpp"
#include "io/json/json.hpp"

namespace efce::cli {

/// A result, for programs and for people.
struct Answer {
  Json json = Json::object();
  std::string text;
};

class Console {
 public:
  struct Style {
    bool quiet = false;
    bool json = false;
    bool events = false;
  };

  /// Only the coordinator's console `speaks`.
  explicit Console(Style style, bool speaks = true);

  [[nodiscard]] Messenger& messenger() { return *messenger_; }

  /// Prints an answer as JSON or as text.
  void answer(const Answer& answer);
  /// Prints an answer that only says how the work went, and whose text `--quiet` silences.
  void summarise(const Answer& answer);
  /// Throws `SystemError` if standard output takes no more.
  void print(std::string_view text);

 private:
  Style style_;
  bool speaks_;
  std::unique_ptr<Messenger> messenger_;
};

}  // namespace efce::cli
