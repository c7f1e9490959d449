// The two steps that fill a subgame's table: splits and sums.
#pragma once

#include <span>

#include "base/index.hpp"

namespace efce {

/// The entries of one infoset's actions against the same other sequences, or their flows in one
/// state of a diagram. They are evenly spaced, or else listed.
struct ActionEntries {
  Entry start;
  std::uint32_t stride = 0;
  std::uint32_t count = 0;
  const Entry* listed = nullptr;

  /// The result is valid for as long as the list is.
  static ActionEntries of(std::span<const Entry> list) {
    return {.count = indices(list.size()).last, .listed = list.data()};
  }

  [[nodiscard]] Entry operator[](std::uint32_t action) const {
    return listed == nullptr ? Entry(start + action * stride) : listed[action];
  }
};

/// Each entry that the subgame owns is written by exactly one call, which comes after those that
/// write what it reads. What no call writes is the trunk's, and constant.
class ExtensionVisitor {
 public:
  virtual ~ExtensionVisitor() = default;
  /// The sum of `whole` is shared out among `actions`. Any shares at all give a plan. In a
  /// relaxation, an action may have been written before, and its share then goes to waste.
  virtual void split(std::span<const Entry> whole, ActionEntries actions) = 0;
  /// `whole` is the sum of `summands`.
  virtual void sum(Entry whole, std::span<const Entry> summands) = 0;
  /// `whole` should be the sum of `actions`, all of which have been written. Only a relaxation has
  /// such equations, and the shares must then be chosen to meet them. An error counts as a
  /// violation of `weight` times its size.
  virtual void require(Entry /*whole*/, ActionEntries /*actions*/, double /*weight*/) {}
};

}  // namespace efce
