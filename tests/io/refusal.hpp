// Checks that bad input is refused with a message that names its place and cause.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include <boost/test/unit_test.hpp>

#include "efce/error.hpp"

namespace efce::test {

/// Bad input, the line that its message names (or 0), and words that the message has.
struct Refusal {
  std::string text;
  int line;
  std::string cause;
};

inline void check_refused(const std::function<void()>& read, int line, std::string_view cause) {
  std::string message = "nothing: it was accepted";
  try {
    read();
  } catch (const InputError& error) {
    message = error.what();
  }
  const bool has_line =
      line == 0 || message.find(", line " + std::to_string(line) + ":") != std::string::npos;
  BOOST_TEST((has_line && message.find(cause) != std::string::npos),
             "expected line " << line << " and \"" << cause << "\", but got " << message);
}

}  // namespace efce::test
