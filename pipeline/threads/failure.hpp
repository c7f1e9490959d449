// An error as plain data, so that it can pass between threads and ranks.
#pragma once

#include <exception>
#include <string>

#include "base/archive.hpp"

namespace efce {

struct Failure {
  /// An exit code. 0 is no failure.
  int code = 0;
  std::string message;
  /// An exception that is not one of efce's, such as a game's own. It does not pass between ranks.
  std::exception_ptr cause;

  /// Of the exception that is being handled.
  static Failure current();
  template <typename Work>
  static Failure of(const Work& work) {
    try {
      work();
      return {};
    } catch (...) {
      return current();
    }
  }

  explicit operator bool() const { return code != 0; }
  /// Throws the `Error` of its code, if it has one, with the cause nested in it.
  void raise() const;
  void transfer(Archive& archive) { archive(code, message); }
};

}  // namespace efce
