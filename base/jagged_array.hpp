// A list of lists in one flat array.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "base/index.hpp"

namespace efce {

template <typename T>
struct JaggedArray {
  std::vector<std::uint32_t> starts{0};
  std::vector<T> items;

  /// Sorts items into `count` lists, keeping their order. `produce(put)` is run twice, and calls
  /// `put(list, item)` for each.
  template <typename Produce>
  static JaggedArray collect(std::size_t count, const Produce& produce) {
    JaggedArray lists;
    auto& next = lists.starts;
    next.assign(count + 2, 0);
    produce([&](std::size_t list, const T& /*item*/) { ++next[list + 2]; });
    std::partial_sum(next.begin(), next.end(), next.begin());
    lists.items.resize(next.back());
    produce([&](std::size_t list, const T& item) { lists.items[next[list + 1]++] = item; });
    next.pop_back();
    return lists;
  }

  /// Makes a list of the items added since the last call.
  void close() { starts.push_back(items.size()); }

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const T> operator[](std::size_t list) const {
    return slice(list, list + 1);
  }
  /// The items of the lists from `first` up to but without `last`.
  [[nodiscard]] std::span<const T> slice(std::size_t first, std::size_t last) const {
    return {items.data() + starts[first], items.data() + starts[last]};
  }
};

}  // namespace efce
