// Fills a vector's lanes from scattered places.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace efce {

/// Uses plain loads, which the compiler puts straight into a vector. They beat the gather
/// instruction.
template <std::size_t kLanes, typename T>
[[gnu::always_inline]] inline std::array<T, kLanes> gather(const T* values,
                                                           const std::uint32_t* at) {
  std::array<T, kLanes> lanes;
  if constexpr (kLanes % 2 == 0 && std::endian::native == std::endian::little) {
    // Loads are what limits the speed, so each fetches two places.
    for (std::size_t lane = 0; lane < kLanes; lane += 2) {
      std::uint64_t pair = 0;
      std::memcpy(&pair, at + lane, sizeof pair);
      lanes[lane] = values[static_cast<std::uint32_t>(pair)];
      lanes[lane + 1] = values[pair >> 32U];
    }
  } else {
    for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] = values[at[lane]];
  }
  return lanes;
}

}  // namespace efce
