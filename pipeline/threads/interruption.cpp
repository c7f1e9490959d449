#include "pipeline/threads/interruption.hpp"

#include <optional>

#include "base/stopwatch.hpp"

namespace efce {
namespace {

constexpr double kGraceSeconds = 0.25;

}  // namespace

std::function<void()> interrupt_when(std::function<bool()> should_stop) {
  return
      [should_stop = std::move(should_stop), since_asked = std::optional<Stopwatch>()]() mutable {
        if (!since_asked && should_stop()) since_asked.emplace();
        if (since_asked && since_asked->seconds() >= kGraceSeconds) throw Interrupted();
      };
}

}  // namespace efce
