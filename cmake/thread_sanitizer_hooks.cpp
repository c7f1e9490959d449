// This file is linked into programs that are built with ThreadSanitizer, which cannot see inside
// libgomp. It tells the sanitizer the two orderings that a parallel region guarantees: what the
// caller did before it precedes each member's work, and that work precedes what the caller does
// after it. Members stay unordered among themselves, and no report of a race is suppressed.
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

namespace {

struct ParallelRegion {
  void (*body)(void*);
  void* data;
  /// The sanitizer knows an ordering by an address, so these two need no values.
  char start = 0;
  char end = 0;
};

void run_member(void* argument) {
  auto& region = *static_cast<ParallelRegion*>(argument);
  __tsan_acquire(&region.start);
  region.body(region.data);
  __tsan_release(&region.end);
}

}  // namespace

/// g++ turns `#pragma omp parallel` into a call of this function.
extern "C" void GOMP_parallel(void (*body)(void*), void* data, unsigned threads, unsigned flags) {
  auto* const in_libgomp =
      reinterpret_cast<decltype(&GOMP_parallel)>(dlsym(RTLD_NEXT, "GOMP_parallel"));
  ParallelRegion region{body, data};
  __tsan_release(&region.start);
  in_libgomp(run_member, &region, threads, flags);
  __tsan_acquire(&region.end);
}

// NOLINTNEXTLINE(bugprone-reserved-identifier): ThreadSanitizer looks for this name.
extern "C" const char* __tsan_default_options() { return "halt_on_error=1"; }

/// Open MPI takes two locks of its own in one order as it starts, and in the other as it ends.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" const char* __tsan_default_suppressions() { return "deadlock:mca_btl_tcp_add_procs\n"; }
