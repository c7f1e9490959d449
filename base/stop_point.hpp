// Lets long loops, which know nothing of signals and time limits, be stopped by their caller.
#pragma once

#include <cstdint>
#include <functional>

namespace efce {

/// While a scope lives, the stop points of its thread call `check` now and then, which stops the
/// work by throwing. The innermost scope counts, so one without a check protects work that must
/// run to its end.
class StopScope {
 public:
  explicit StopScope(std::function<void()> check = {});
  ~StopScope();
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;

  /// Calls the check of this thread's innermost scope, if there is one.
  static void check_now();

 private:
  std::function<void()> check_;
  const StopScope* outer_;
};

/// Marks one small step of a loop that may be left by an exception.
inline void stop_point() {
  constexpr std::uint32_t kStepsBetweenChecks = 1024;
  static thread_local std::uint32_t steps = 0;
  if (++steps % kStepsBetweenChecks == 0) StopScope::check_now();
}

}  // namespace efce
