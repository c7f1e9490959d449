// Distinct index types, so that a sequence cannot be passed as an infoset.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace efce {

/// A 32-bit index. It converts to a plain number by itself, but from a number or from another kind
/// of index only when that is written out.
template <typename Tag>
class Index {
 public:
  constexpr Index() = default;
  constexpr explicit Index(std::size_t value) : value_(static_cast<std::uint32_t>(value)) {}
  constexpr operator std::uint32_t() const { return value_; }
  constexpr Index& operator++() {
    ++value_;
    return *this;
  }

 private:
  std::uint32_t value_ = 0;
};

using Infoset = Index<struct InfosetTag>;
using Sequence = Index<struct SequenceTag>;

/// A place in a region's table.
using Entry = Index<struct EntryTag>;

/// A plan's entries in one region, in the order of its layout.
using Table = std::vector<double>;

__extension__ using Int128 = __int128;

constexpr std::uint32_t kNoIndex = std::numeric_limits<std::uint32_t>::max();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The indices from `first` up to but without `last`, walked with a stride of 1 or -1.
template <typename T, int kStride = 1>
struct Range {
  struct Iterator {
    std::uint32_t at;
    T operator*() const { return static_cast<T>(at); }
    void operator++() { at += kStride; }
    bool operator==(const Iterator&) const = default;
  };

  std::uint32_t first = 0;
  std::uint32_t last = 0;

  [[nodiscard]] Iterator begin() const { return {kStride > 0 ? first : last - 1}; }
  [[nodiscard]] Iterator end() const { return {kStride > 0 ? last : first - 1}; }
  [[nodiscard]] Range<T, -kStride> reversed() const { return {first, last}; }
  [[nodiscard]] std::uint32_t size() const { return last - first; }
  [[nodiscard]] bool contains(T index) const {
    return first <= static_cast<std::uint32_t>(index) && static_cast<std::uint32_t>(index) < last;
  }
};

/// The indices from 0 up to but without `count`.
template <typename T = std::uint32_t>
Range<T> indices(std::size_t count) {
  return {0, static_cast<std::uint32_t>(count)};
}

}  // namespace efce
