// Numbers the states of a diagram by their hashes, which is what merges equal ones.
#pragma once

#include <utility>
#include <vector>

#include "solvers/spaces/frontier.hpp"

namespace efce {

/// A hash table with linear probing, which is at most half full.
class StateNumbers {
 public:
  /// The state's number, and whether it is new. Numbers count from 0.
  std::pair<std::uint32_t, bool> insert(StateHash hash) {
    const Slot wanted{static_cast<std::uint64_t>(hash >> 64U),
                      static_cast<std::uint32_t>(hash >> 32U), count_};
    Slot& slot = place_of(wanted);
    if (slot.number != kNoIndex) return {slot.number, false};
    slot = wanted;
    if (++count_ > slots_.size() / 2) grow();
    return {wanted.number, true};
  }

 private:
  struct Slot {
    std::uint64_t high = 0;
    std::uint32_t low = 0;
    std::uint32_t number = kNoIndex;
  };

  Slot& place_of(const Slot& wanted) {
    for (std::size_t place = wanted.high >> shift_;; place = (place + 1) & (slots_.size() - 1)) {
      Slot& slot = slots_[place];
      if (slot.number == kNoIndex || (slot.high == wanted.high && slot.low == wanted.low))
        return slot;
    }
  }

  /// Places come from the highest bits, so this reads and writes in order.
  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    --shift_;
    for (const Slot& slot : old) {
      if (slot.number != kNoIndex) place_of(slot) = slot;
    }
  }

  unsigned shift_ = 58;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << (64 - shift_));
  std::uint32_t count_ = 0;
};

}  // namespace efce
