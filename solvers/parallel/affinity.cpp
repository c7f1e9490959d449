#include "solvers/parallel/affinity.hpp"

#include <algorithm>
#include <array>

#include <omp.h>
#include <sched.h>

namespace efce {
namespace {

/// A mask has room for 8,192 processors.
using Mask = std::array<cpu_set_t, 8>;

/// The processors of OpenMP's places. There are none unless OpenMP pins threads.
std::vector<int> processors_of_places() {
  std::vector<int> processors;
  for (int place = 0; place < omp_get_num_places(); ++place) {
    const std::size_t first = processors.size();
    processors.resize(first + omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, processors.data() + first);
  }
  std::ranges::sort(processors);
  processors.erase(std::unique(processors.begin(), processors.end()), processors.end());
  return processors;
}

/// The processors that the calling thread may use, or none if that is not known.
std::vector<int> own_processors() {
  std::vector<int> processors;
  Mask mask;
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return processors;
  for (std::size_t processor = 0; processor < 8 * sizeof mask; ++processor) {
    if (CPU_ISSET_S(processor, sizeof mask, mask.data()))
      processors.push_back(static_cast<int>(processor));
  }
  return processors;
}

/// Confines the calling thread to these processors. An empty list changes nothing.
void confine_to(std::span<const int> processors) {
  if (processors.empty()) return;
  Mask mask{};
  for (const int processor : processors) CPU_SET_S(processor, sizeof mask, mask.data());
  sched_setaffinity(0, sizeof mask, mask.data());
}

}  // namespace

std::vector<int> allowed_processors() {
  std::vector<int> processors = processors_of_places();
  if (processors.empty()) processors = own_processors();
  if (processors.empty()) processors.push_back(0);
  return processors;
}

void unbind() {
  static const std::vector<int> processors = processors_of_places();
  confine_to(processors);
}

AffinityKeeper::AffinityKeeper() : processors_(own_processors()) {}

AffinityKeeper::~AffinityKeeper() {
  if (own_processors() != processors_) confine_to(processors_);
}

int current_processor() { return sched_getcpu(); }

int move_to_free_processor(std::span<const int> taken) {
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
