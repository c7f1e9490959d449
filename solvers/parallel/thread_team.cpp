#include "solvers/parallel/thread_team.hpp"

#include <algorithm>
#include <exception>
#include <thread>
#include <vector>

#include <omp.h>
#include <pthread.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "base/stop_point.hpp"
#include "solvers/parallel/affinity.hpp"

namespace efce {
namespace {

constexpr int kSpins = 4000;

/// OpenMP keeps a thread's team for its next parallel region. A forked child has none of those
/// threads and would wait for them for ever, so a thread dismisses its team before it forks.
[[maybe_unused]] const int kForkHandler =
    pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);

class FlushToZero {
#if defined(__SSE2__)
 public:
  FlushToZero() { _mm_setcsr(before_ | kFlushAndReadAsZero); }
  ~FlushToZero() { _mm_setcsr(before_); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

 private:
  static constexpr unsigned kFlushAndReadAsZero = 0x8040;
  unsigned before_ = _mm_getcsr();
#endif
};

/// While this lives, the threads of a parallel region may lead teams of their own.
class NestedTeams {
 public:
  NestedTeams() { omp_set_max_active_levels(std::max(before_, 2)); }
  ~NestedTeams() { omp_set_max_active_levels(before_); }
  NestedTeams(const NestedTeams&) = delete;
  NestedTeams& operator=(const NestedTeams&) = delete;

 private:
  int before_ = omp_get_max_active_levels();
};

}  // namespace

void ThreadTeam::run(int threads, const std::function<void(ThreadTeam&)>& work) {
  // No exception may leave a team, whose other members would wait for this one.
  const StopScope unstoppable;
  alignas(64) std::atomic<std::size_t> arrivals = 0;
  std::vector<Claims> claims(threads);
  std::vector<int> processors(threads, -1);
#pragma omp parallel num_threads(threads) default(none) shared(arrivals, claims, processors, work)
  {
    [[maybe_unused]] const FlushToZero flush;
    ThreadTeam team(omp_get_thread_num(), omp_get_num_threads(), arrivals, claims);
    unbind();
    processors[team.member()] = current_processor();
    team.barrier();
    const auto earlier = std::span(processors).first(team.member());
    if (std::count(earlier.begin(), earlier.end(), processors[team.member()]) > 0)
      move_to_free_processor(processors);
    work(team);
    team.barrier();
  }
}

void ThreadTeam::barrier() {
  if (size_ == 1) return;
  const std::size_t everyone = ++barriers_ * size_;
  arrivals_.fetch_add(1, std::memory_order_acq_rel);
  for (int spins = 0; arrivals_.load(std::memory_order_acquire) < everyone;) {
    if (spins < kSpins) {
      ++spins;
    } else {
      std::this_thread::yield();
    }
  }
}

void for_each_on_threads(int threads, std::size_t count,
                         const std::function<void(std::size_t)>& work) {
  if (threads == 1 || count <= 1) {
    for (std::size_t item = 0; item < count; ++item) work(item);
    return;
  }
  const NestedTeams nested;
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> has_failed = false;
  std::exception_ptr failure;
#pragma omp parallel num_threads(threads) default(none) \
    shared(count, work, next, has_failed, failure)
  try {
    unbind();
    for (std::size_t item = next++; item < count && !has_failed; item = next++) work(item);
  } catch (...) {
    if (!has_failed.exchange(true)) failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
}

void side_by_side(int threads, const std::function<void()>& first,
                  const std::function<void()>& second) {
  for_each_on_threads(std::min(threads, 2), 2,
                      [&](std::size_t item) { (item == 0 ? first : second)(); });
}

int thread_number() { return omp_get_thread_num(); }

}  // namespace efce
