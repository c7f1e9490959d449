// What all vector kernels share. It goes before any header of Highway's.
#pragma once

#include <array>
#include <cstdint>

// Kernels need a lane count that is known when compiling, and SSSE3 adds nothing worth its time.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

namespace efce {

/// Plain loads, which the compiler puts straight into a vector. They beat the gather instruction.
template <std::size_t kLanes, typename T>
[[gnu::always_inline]] inline std::array<T, kLanes> gather(const T* values,
                                                           const std::uint32_t* at) {
  std::array<T, kLanes> lanes;
  for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] = values[at[lane]];
  return lanes;
}

}  // namespace efce
