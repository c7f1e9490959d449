// Gets threads that should run side by side onto different processors.
#pragma once

#include <span>
#include <vector>

namespace efce {

/// The processors that this process may use, in ascending order. If OMP_PROC_BIND or OMP_PLACES is
/// set, OpenMP pins the first thread before `main` begins, so they are those of all its places.
std::vector<int> allowed_processors();

/// Undoes OpenMP's pinning of the calling thread, which new threads inherit. Each team numbers its
/// places from the first, so pinned teams and ranks would all share the same few processors.
void unbind();

/// Gives the calling thread back the processors that it may use now, when it is destroyed. A
/// program's own thread must not stay as OpenMP or `unbind` left it.
class AffinityKeeper {
 public:
  AffinityKeeper();
  ~AffinityKeeper();
  AffinityKeeper(const AffinityKeeper&) = delete;
  AffinityKeeper& operator=(const AffinityKeeper&) = delete;

 private:
  std::vector<int> processors_;
};

/// The processor that the calling thread is on, or -1 if that is not known.
int current_processor();

/// If the calling thread is on one of the `taken` processors, moves it to another that it may use,
/// and leaves it free to move again. Linux starts and wakes a thread beside the one that asked,
/// and can take a second to notice an idle processor. Returns where the thread is then.
int move_to_free_processor(std::span<const int> taken);

}  // namespace efce
