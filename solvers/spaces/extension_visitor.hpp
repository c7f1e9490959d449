// The two steps that fill a subgame's table: splits and sums.
#pragma once

#include <span>

#include "base/index.hpp"

namespace efce {

/// The entries of one infoset's actions against one opposing sequence, or their flows in one state
/// of a diagram.
struct ActionEntries {
  Entry start;
  std::uint32_t stride = 0;
  std::uint32_t count = 0;

  [[nodiscard]] Entry operator[](std::uint32_t action) const {
    return Entry(start + action * stride);
  }
};

/// Each entry that the subgame owns is written by exactly one call, which comes after those that
/// write what it reads. What no call writes is the trunk's, and constant.
class ExtensionVisitor {
 public:
  virtual ~ExtensionVisitor() = default;
  /// The sum of `whole` is shared out among `actions`. Any shares at all give a plan.
  virtual void split(std::span<const Entry> whole, ActionEntries actions) = 0;
  /// `whole` is the sum of `summands`.
  virtual void sum(Entry whole, std::span<const Entry> summands) = 0;
  /// `whole` should be the sum of `actions`, all of which have been written. Only a relaxation has
  /// such equations, and the shares must then be chosen to meet them. An error counts as a
  /// violation of `weight` times its size.
  virtual void require(Entry /*whole*/, ActionEntries /*actions*/, double /*weight*/) {}
};

}  // namespace efce
