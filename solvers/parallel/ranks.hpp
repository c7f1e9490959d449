// The processes that share one problem, and sums over them that no order of adding changes.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/archive.hpp"
#include "base/index.hpp"

namespace efce {

/// Every rank makes the same calls, in the same order. The default is one process alone.
class Ranks {
 public:
  virtual ~Ranks() = default;
  /// Replaces each number by its sum over all ranks.
  virtual void add_up(std::span<Int128> /*numbers*/) {}
  /// Calls `work` on one rank with the bytes of all, and gives every rank what it returns.
  using Work = std::function<Bytes(std::vector<Bytes>)>;
  virtual Bytes on_one_rank(Bytes own, const Work& work) { return work({std::move(own)}); }

  /// Whether `holds` is true on some rank.
  bool any(bool holds);
};

/// Sums in fixed point, with steps of 2^-72. Integers add exactly, so the sums have the same bits
/// however their terms are shared among threads and ranks.
class ExactSums {
 public:
  explicit ExactSums(std::size_t count = 0) : sums_(count + 1) {}

  void add(std::size_t index, double value) {
    if (std::isnan(value) || std::abs(value) >= kLargest) {
      sums_.back() = 1;
      return;
    }
    const auto high = static_cast<std::int64_t>(value * kHighScale);
    const double rest = value * kHighScale - static_cast<double>(high);
    sums_[index] += (Int128{high} << kLowBits) + static_cast<std::int64_t>(rest * kLowScale);
  }
  /// Sets one of `portions` of the sums to the total of the others', and clears it in those.
  void collect(std::span<ExactSums> others, std::size_t portion = 0, std::size_t portions = 1);
  void add_up(Ranks& ranks) { ranks.add_up(sums_); }
  void clear();

  /// One of the sums. It is NaN if any term of any sum was NaN, or was past 2^48.
  [[nodiscard]] double operator[](std::size_t index) const;

 private:
  static constexpr int kLowBits = 62;
  static constexpr double kLowScale = 0x1p62;
  static constexpr double kHighScale = 0x1p10;
  static constexpr double kLargest = 0x1p48;

  /// The sums, and one more that counts the terms that were out of range.
  std::vector<Int128> sums_;
};

}  // namespace efce
