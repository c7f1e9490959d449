// Turns amounts into a probability distribution.
#pragma once

#include <cmath>
#include <numeric>
#include <span>

#include "base/index.hpp"

namespace efce {

/// Calls `put(item, probability)` for each item in order, with `amount(item)` over the sum of all
/// amounts. If that sum is not positive, the distribution is even. `put` may overwrite the amount
/// of the item that it is given.
template <typename T, typename Amount, typename Put>
void normalise_or_even(Range<T> items, const Amount& amount, const Put& put) {
  double total = 0;
  for (const T item : items) total += amount(item);
  for (const T item : items) put(item, total > 0 ? amount(item) / total : 1.0 / items.size());
}

/// Makes probabilities sum to 1, and returns the sum that they had. If that is within `rounding` of
/// 1 they stay as they are, so scaling twice gives the same bits as scaling once. The result goes
/// into a job's fingerprint, so a caller's `rounding` belongs to the format of run folders.
inline double scale_to_one(std::span<double> probabilities, double rounding) {
  const double sum = std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
  if (sum > 0 && std::abs(sum - 1) > rounding) {
    for (double& probability : probabilities) probability /= sum;
  }
  return sum;
}

}  // namespace efce
