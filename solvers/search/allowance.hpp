// What a solver may spend on polishing, once its search is over.
#pragma once

#include <cstdint>
#include <functional>

namespace efce {

struct Allowance {
  std::int64_t iterations = 0;
  int threads = 1;
  /// Says whether the time is up. It is asked between batches, by all ranks together.
  std::function<bool()> is_over = [] { return false; };
};

}  // namespace efce
