// OpenMP threads that work on one subgame in step with each other.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <span>

#include "base/index.hpp"

namespace efce {

/// One thread's view of its team.
class ThreadTeam {
 public:
  /// Runs `work` on each of `threads` threads, with subnormal numbers taken as 0: probabilities
  /// that fade away would otherwise make arithmetic many times slower.
  static void run(int threads, const std::function<void(ThreadTeam&)>& work);

  [[nodiscard]] std::size_t member() const { return member_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// This member's even share of so many items.
  [[nodiscard]] Range<std::uint32_t> own_portion(std::size_t count) const {
    return portion(count, member_);
  }

  /// Calls `work(item)` on some member for each of `count` items, and then waits at a barrier. Each
  /// member starts on its own portion, which it may have in cache, and then helps with what the
  /// next one has left.
  template <typename Work>
  void for_each(std::size_t count, const Work& work) {
    const std::size_t turn = loops_++ % 2;
    claims_[member_].taken[1 - turn].store(0, std::memory_order_relaxed);
    for (const std::size_t owner : {member_, (member_ + 1) % size_}) {
      const Range<std::uint32_t> items = portion(count, owner);
      const auto claim = [&] {
        return items.first + claims_[owner].taken[turn].fetch_add(1, std::memory_order_relaxed);
      };
      for (auto item = claim(); item < items.last; item = claim()) work(item);
    }
    barrier();
  }

  /// Waits for all members. Unlike OpenMP's own barrier it soon yields the processor, so that a
  /// team on a busy machine does not spin away the time that a late member needs.
  void barrier();

 private:
  /// How much of a member's portion is taken. Loops use the two counts in turn, so that one can be
  /// cleared while no one reads it.
  struct alignas(64) Claims {
    std::array<std::atomic<std::uint32_t>, 2> taken{};
  };

  ThreadTeam(std::size_t member, std::size_t size, std::atomic<std::size_t>& arrivals,
             std::span<Claims> claims)
      : member_(member), size_(size), arrivals_(arrivals), claims_(claims) {}

  [[nodiscard]] Range<std::uint32_t> portion(std::size_t count, std::size_t member) const {
    return {static_cast<std::uint32_t>(count * member / size_),
            static_cast<std::uint32_t>(count * (member + 1) / size_)};
  }

  std::size_t member_;
  std::size_t size_;
  /// How often any member has reached a barrier.
  std::atomic<std::size_t>& arrivals_;
  std::size_t barriers_ = 0;
  /// The claims on each member's portion.
  std::span<Claims> claims_;
  std::size_t loops_ = 0;
};

/// Calls `work(item)` for each of `count` items, which up to `threads` threads take in order as
/// they come free. If a call throws, no more are started and that exception is thrown here.
void for_each_on_threads(int threads, std::size_t count,
                         const std::function<void(std::size_t)>& work);
/// Does two pieces of work in that way.
void side_by_side(int threads, const std::function<void()>& first,
                  const std::function<void()>& second);
/// Which of the threads of `for_each_on_threads` the caller is, counted from 0.
int thread_number();

}  // namespace efce
