// The four ways in which efce fails. Each has an exit code of its own.
#pragma once

#include <stdexcept>

namespace efce {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  [[nodiscard]] virtual int exit_code() const = 0;
};

/// The plan is unsafe, or a file of the run folder is damaged.
class ValidationError : public Error {
 public:
  static constexpr int kExitCode = 1;
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return kExitCode; }
};

/// Bad usage or input, or a job past a stated limit.
class InputError : public Error {
 public:
  static constexpr int kExitCode = 2;
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return kExitCode; }
};

/// Work was stopped or is still to do. Running again in the same run folder goes on from there.
class IncompleteError : public Error {
 public:
  static constexpr int kExitCode = 3;
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return kExitCode; }
};

/// The system failed: disk, memory or MPI.
class SystemError : public Error {
 public:
  static constexpr int kExitCode = 4;
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return kExitCode; }
};

}  // namespace efce
