#include "solvers/placement.hpp"

#include <algorithm>

#include <sched.h>

namespace efce {

int current_processor() { return sched_getcpu(); }

int step_aside(std::span<const int> taken) {
  const int here = current_processor();
  cpu_set_t allowed;
  if (std::ranges::count(taken, here) == 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
    return here;
  cpu_set_t others = allowed;
  for (const int processor : taken) {
    if (processor >= 0 && processor < CPU_SETSIZE) CPU_CLR(processor, &others);
  }
  if (CPU_COUNT(&others) == 0 || sched_setaffinity(0, sizeof others, &others) != 0) return here;
  sched_setaffinity(0, sizeof allowed, &allowed);
  return current_processor();
}

}  // namespace efce
