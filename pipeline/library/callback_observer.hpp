// Runs a command for a program, which has callbacks in the place of printing and signals.
#pragma once

#include <atomic>
#include <exception>
#include <functional>

#include "pipeline/ranks/context.hpp"
#include "solvers/parallel/affinity.hpp"

namespace efce {

/// Passes progress and warnings on to a program. An exception of its callbacks must not unwind a
/// stage, so it stops the run instead, and is thrown once the run has ended.
class CallbackObserver : public Observer {
 public:
  explicit CallbackObserver(const Options& options) : options_(options) {}

  void progress(const Progress& progress) override {
    if (!options_.on_progress) return;
    guarded([&] {
      if (!options_.on_progress(progress)) stop_ = true;
    });
  }
  void warn(const std::string& warning) override {
    if (options_.on_warning) guarded([&] { options_.on_warning(warning); });
  }

  /// Returns `work(context)`, for a context of this process alone.
  template <typename Work>
  auto run(const Work& work) {
    const AffinityKeeper keeper;
    try {
      Cluster alone;
      Context context(alone, *this, options_, &stop_);
      auto result = work(context);
      if (!thrown_) return result;
    } catch (const Error&) {
      if (!thrown_) throw;
    } catch (...) {
      if (!thrown_) Failure::current().raise();
    }
    std::rethrow_exception(thrown_);
  }

 protected:
  void guarded(const std::function<void()>& callback) {
    try {
      if (!thrown_) callback();
    } catch (...) {
      thrown_ = std::current_exception();
      stop_ = true;
    }
  }

 private:
  const Options& options_;
  std::atomic<bool> stop_ = false;
  std::exception_ptr thrown_;
};

}  // namespace efce
