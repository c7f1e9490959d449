// Fills a vector's lanes from scattered places.
#pragma once

#include <array>
#include <cstdint>

namespace efce {

/// Uses plain loads, which the compiler puts straight into a vector. They beat the gather
/// instruction.
template <std::size_t kLanes, typename T>
[[gnu::always_inline]] inline std::array<T, kLanes> gather(const T* values,
                                                           const std::uint32_t* at) {
  std::array<T, kLanes> lanes;
  for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] = values[at[lane]];
  return lanes;
}

}  // namespace efce
