// Turns amounts into a probability distribution.
#pragma once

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

}  // namespace efce
