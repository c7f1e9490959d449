// What a task knows of the thread that it runs on.
#pragma once

#include <functional>

#include "efce/progress.hpp"
#include "pipeline/threads/interruption.hpp"

namespace efce {

class Worker {
 public:
  virtual ~Worker() = default;
  /// Which of its rank's threads the task is on.
  [[nodiscard]] virtual int thread() const = 0;
  /// How many threads the task may use just now.
  [[nodiscard]] virtual int threads() const = 0;
  [[nodiscard]] virtual bool should_stop() const = 0;

  /// Passes a solver's progress on, for the coordinator to show.
  virtual void report(const SolverProgress& /*progress*/) const {}
  void throw_if_stopped() const {
    if (should_stop()) throw Interrupted();
  }
};

/// Does one task, and returns its result. It throws `Interrupted` if it gives up on being stopped.
using TaskWork = std::function<Bytes(std::size_t task, const Worker&)>;

}  // namespace efce
