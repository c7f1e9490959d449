// How one thread leaves long work at a stop point (base/stop_point.hpp).
#pragma once

#include <functional>

#include "base/stop_point.hpp"
#include "efce/error.hpp"
#include "pipeline/threads/failure.hpp"

namespace efce {

/// Work that gives up on being stopped throws this, on its own thread alone.
class Interrupted : public IncompleteError, public WithKind {
 public:
  explicit Interrupted(const std::string& message = "stopped")
      : IncompleteError(message), WithKind{ErrorKind::kStopped} {}
};

/// Makes a check for a `StopScope`. The check throws `Interrupted` once `should_stop` has held for
/// a moment, so that short work is finished and a job that is stopped again and again still gets
/// on.
std::function<void()> interrupt_when(std::function<bool()> should_stop);

}  // namespace efce
