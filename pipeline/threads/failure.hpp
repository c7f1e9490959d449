// An error as plain data, so that it can pass between threads and ranks.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>

#include "base/archive.hpp"

namespace efce {

/// What went wrong, more finely than an exit code says. Programs read it as `error_kind`.
enum class ErrorKind : std::uint8_t {
  kUnsafe,
  kDamaged,
  kInput,
  /// A signal or the time limit ended the call.
  kStopped,
  /// The run folder lacks something that another call must make.
  kIncomplete,
  kUnfinishedSolve,
  kSystem,
  /// Some runs of a sweep failed, and the others are done.
  kRunsFailed,
};

/// The kind's name, such as "unfinished_solve".
std::string_view name_of(ErrorKind kind);
std::optional<ErrorKind> error_kind_named(std::string_view name);
/// The kind of an `Error` that has this exit code and says no more.
ErrorKind usual_kind(int exit_code);

/// An `Error` derives from this too if its kind is not the usual one of its exit code.
struct WithKind {
  ErrorKind kind;
};

struct Failure {
  /// Makes the value that stands for no failure.
  Failure() = default;
  /// The exit code is that of the kind.
  Failure(ErrorKind own_kind, std::string own_message, std::exception_ptr own_cause = nullptr);

  /// The failure of the exception that is being handled.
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
  void transfer(Archive& archive) { archive(code, kind, message); }

  /// The exit code, which is 0 for no failure.
  int code = 0;
  ErrorKind kind = ErrorKind::kSystem;
  std::string message;
  /// An exception that is not one of efce's, such as a game's own. It does not pass between ranks.
  std::exception_ptr cause;
};

}  // namespace efce
