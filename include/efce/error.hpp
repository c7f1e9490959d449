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
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return 1; }
};

/// Bad usage or input, or a job past a stated limit.
class InputError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return 2; }
};

/// Work was stopped or is still to do. Running again goes on from there.
class IncompleteError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return 3; }
};

/// The system failed: disk, memory or MPI.
class SystemError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int exit_code() const override { return 4; }
};

}  // namespace efce
