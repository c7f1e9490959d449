#include "base/stop_point.hpp"

#include <utility>

namespace efce {
namespace {

thread_local const StopScope* innermost = nullptr;

}  // namespace

StopScope::StopScope(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(innermost, this)) {}

StopScope::~StopScope() { innermost = outer_; }

void StopScope::check_now() {
  const StopScope* scope = innermost;
  if (scope == nullptr || !scope->check_) return;
  // A check may call back into a program, whose own work is not this scope's to stop.
  const StopScope suspended;
  scope->check_();
}

}  // namespace efce
