// A list of lists in one flat array.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "model/index.hpp"

namespace efce {

template <typename T>
struct Groups {
  std::vector<std::uint32_t> starts{0};
  std::vector<T> items;

  /// Sorts items into `count` groups, keeping their order. `produce(put)` is run twice, and calls
  /// `put(group, item)` for each.
  template <typename Produce>
  static Groups collect(std::size_t count, const Produce& produce) {
    Groups groups;
    auto& next = groups.starts;
    next.assign(count + 2, 0);
    produce([&](std::size_t group, const T& /*item*/) { ++next[group + 2]; });
    std::partial_sum(next.begin(), next.end(), next.begin());
    groups.items.resize(next.back());
    produce([&](std::size_t group, const T& item) { groups.items[next[group + 1]++] = item; });
    next.pop_back();
    return groups;
  }

  /// Makes a group of the items added since the last call.
  void close() { starts.push_back(items.size()); }

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const T> operator[](std::size_t group) const {
    return slice(group, group + 1);
  }
  /// The items of the groups from `first` up to but without `last`.
  [[nodiscard]] std::span<const T> slice(std::size_t first, std::size_t last) const {
    return {items.data() + starts[first], items.data() + starts[last]};
  }
};

}  // namespace efce
