// Numbers situations, and finds them again in constant time.
#pragma once

#include <algorithm>
#include <vector>

#include "model/layout/sequence_tree.hpp"

namespace efce {

/// A hash table with linear probing, which is at most half full. Numbers count from 0, in the order
/// in which situations were added.
class SituationSet {
 public:
  explicit SituationSet(std::size_t players = 1, std::size_t expected = 0) : players_(players) {
    sequences_.reserve(players * expected);
    while ((std::size_t{1} << (64 - shift_)) < 2 * expected) --shift_;
    slots_.assign(std::size_t{1} << (64 - shift_), kNoIndex);
  }

  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] Situation operator[](std::size_t number) const {
    return {sequences_.data() + number * players_, players_};
  }

  /// The situation's number, or `kNoIndex`.
  [[nodiscard]] std::uint32_t find(Situation situation) const { return slots_[slot_of(situation)]; }

  /// Adds the situation if it is new, and returns its number.
  std::uint32_t insert(Situation situation) {
    std::uint32_t& number = slots_[slot_of(situation)];
    if (number != kNoIndex) return number;
    number = size_++;
    for (const Sequence sequence : situation) sequences_.push_back(sequence);
    if (size_ > slots_.size() / 2) grow();
    return size_ - 1;
  }

  /// Its high bits are the well mixed ones.
  static Key hash_of(Situation situation) {
    Key hash = 0;
    for (const Sequence sequence : situation)
      hash = ((hash ^ (hash >> 32U)) + sequence) * 0x9e3779b97f4a7c15U;
    return hash;
  }

 private:
  [[nodiscard]] std::size_t slot_of(Situation situation) const {
    for (std::size_t slot = hash_of(situation) >> shift_;;
         slot = (slot + 1) & (slots_.size() - 1)) {
      if (slots_[slot] == kNoIndex || std::ranges::equal((*this)[slots_[slot]], situation))
        return slot;
    }
  }

  void grow() {
    slots_.assign(2 * slots_.size(), kNoIndex);
    --shift_;
    for (const auto number : indices(size_)) slots_[slot_of((*this)[number])] = number;
  }

  std::size_t players_;
  std::uint32_t size_ = 0;
  /// A hash's highest bits are its first slot.
  unsigned shift_ = 60;
  std::vector<std::uint32_t> slots_;
  std::vector<Sequence> sequences_;
};

}  // namespace efce
