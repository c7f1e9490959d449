#include "solvers/parallel/ranks.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace efce {

bool Ranks::any(bool holds) {
  Int128 count = holds ? 1 : 0;
  add_up({&count, 1});
  return count != 0;
}

void ExactSums::collect(std::span<ExactSums> others, std::size_t portion, std::size_t portions) {
  const std::size_t first = sums_.size() * portion / portions;
  const std::size_t last = sums_.size() * (portion + 1) / portions;
  std::fill(sums_.begin() + first, sums_.begin() + last, 0);
  for (ExactSums& other : others) {
    for (std::size_t i = first; i < last; ++i) sums_[i] += std::exchange(other.sums_[i], 0);
  }
}

void ExactSums::clear() { std::ranges::fill(sums_, 0); }

double ExactSums::operator[](std::size_t index) const {
  if (sums_.back() != 0) return std::numeric_limits<double>::quiet_NaN();
  // The high word is rounded to the nearest, so that a small negative sum keeps its digits.
  const Int128 high = (sums_[index] + (Int128{1} << (kLowBits - 1))) >> kLowBits;
  const auto low = static_cast<std::int64_t>(sums_[index] - (high << kLowBits));
  return (static_cast<double>(static_cast<std::int64_t>(high)) +
          static_cast<double>(low) / kLowScale) /
         kHighScale;
}

}  // namespace efce
