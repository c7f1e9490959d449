// How signals and the time limit reach the stop points (base/stop_point.hpp) of long work.
#pragma once

#include <functional>
#include <string_view>

#include "pipeline/ranks/context.hpp"
#include "pipeline/threads/interruption.hpp"

namespace efce {

/// Thrown on every rank when a signal or the time limit ended a stage early.
class Stopped : public IncompleteError, public WithKind {
 public:
  explicit Stopped(const std::string& message)
      : IncompleteError(message), WithKind{ErrorKind::kStopped} {}

  /// Whoever catches the error fills in these two members. The count is right on the coordinator.
  bool folder_untouched = false;
  std::int64_t refined_now = 0;
};

/// Throws `Stopped` on every rank unless all have finished. Every rank calls it.
void require_finished(const Context& context, std::string_view name, bool has_finished);

/// Runs `work` as `Cluster::together` does, but throws `Stopped` if the work of any rank is
/// interrupted. Work that takes long is shown as the stage `name`.
void stoppable_together(const Context& context, std::string_view name,
                        const std::function<void()>& work);

/// Runs `work` as `Cluster::on_coordinator` does, but throws `Stopped` if the work is interrupted.
template <typename Work>
auto stoppable_on_coordinator(const Context& context, std::string_view name, const Work& work) {
  decltype(work()) result{};
  stoppable_together(context, name, [&] {
    if (context.cluster().is_coordinator()) result = work();
  });
  return context.cluster().on_coordinator([&] { return std::move(result); });
}

}  // namespace efce
