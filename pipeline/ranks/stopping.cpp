#include "pipeline/ranks/stopping.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace efce {
namespace {

constexpr double kSecondsBetweenReports = 0.2;

/// Runs `work` on the calling thread, and returns false if it was interrupted.
bool run_until_stopped(const Context& context, std::string_view name,
                       const std::function<void()>& work) try {
  Stopwatch since_report;
  const StopScope scope(interrupt_when([&] {
    // A program that calls the library learns of Ctrl-C only while it is told of progress.
    if (since_report.seconds() >= kSecondsBetweenReports) {
      since_report = {};
      context.progress({.stage = name, .total = 1});
    }
    return context.should_stop();
  }));
  work();
  return true;
} catch (const Interrupted&) {
  return false;
}

}  // namespace

void require_finished(const Context& context, std::string_view name, bool has_finished) {
  if (std::ranges::count(context.cluster().gather(has_finished ? 0 : 1), 1) == 0) return;
  context.cluster().fail_together();
  throw Stopped(fmt::format("stopped while {}", name));
}

void stoppable_together(const Context& context, std::string_view name,
                        const std::function<void()>& work) {
  bool has_finished = false;
  context.cluster().together([&] { has_finished = run_until_stopped(context, name, work); });
  require_finished(context, name, has_finished);
}

}  // namespace efce
