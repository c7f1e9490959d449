// OpenMP threads that work on one subgame in step with each other.
#pragma once

#include <atomic>
#include <functional>

#include "model/index.hpp"

namespace efce {

/// One thread's view of its team.
class Team {
 public:
  /// Runs `work` on each of `threads` threads, with subnormal numbers taken as 0: probabilities
  /// that fade away would otherwise make arithmetic many times slower.
  static void run(int threads, const std::function<void(Team&)>& work);

  [[nodiscard]] std::size_t member() const { return member_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  /// This member's part of `count` things.
  [[nodiscard]] Range<std::uint32_t> share(std::size_t count) const {
    return {static_cast<std::uint32_t>(count * member_ / size_),
            static_cast<std::uint32_t>(count * (member_ + 1) / size_)};
  }

  /// Waits for all members. Unlike OpenMP's own barrier it soon yields the processor, so that a
  /// team on a busy machine does not spin away the time that a late member needs.
  void meet();

 private:
  Team(std::size_t member, std::size_t size, std::atomic<std::size_t>& arrivals)
      : member_(member), size_(size), arrivals_(arrivals) {}

  std::size_t member_;
  std::size_t size_;
  /// Over all members and meetings.
  std::atomic<std::size_t>& arrivals_;
  std::size_t meetings_ = 0;
};

}  // namespace efce
