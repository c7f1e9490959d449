// Uses fewer threads while other programs hold the processors.
#pragma once

#include <algorithm>
#include <ctime>
#include <limits>

#include "base/stopwatch.hpp"

namespace efce {

/// A team passes thousands of barriers a second, and waits at each for any member that the system
/// has set aside. On a crowded machine it is then far slower than one thread.
class ThreadThrottle {
 public:
  /// Calls `work(threads)` with at most the threads that are `offered`.
  template <typename Work>
  auto run(int offered, const Work& work) {
    if (rests_ > 0 && --rests_ == 0) cap_ = std::numeric_limits<int>::max();
    const int threads = std::min(offered, cap_);
    const Stopwatch wall;
    const double before = processor_seconds();
    auto result = work(threads);
    if (threads > 1 && processor_seconds() - before < kFairShare * wall.seconds()) {
      cap_ = threads / 2;
      rests_ = next_rests_ = std::min(2 * next_rests_, kLongestRest);
    } else if (threads > 1) {
      next_rests_ = 1;
    }
    return result;
  }

 private:
  /// The calling thread never sleeps in a team, so less than this means that it was set aside.
  static constexpr double kFairShare = 0.7;
  static constexpr int kLongestRest = 256;

  static double processor_seconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

  int cap_ = std::numeric_limits<int>::max();
  /// How many calls are left until all threads are tried again.
  int rests_ = 0;
  int next_rests_ = 1;
};

}  // namespace efce
