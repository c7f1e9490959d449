// Remembers what was lately made for some subgames, for others that are like them.
#pragma once

#include <algorithm>
#include <list>
#include <memory>
#include <mutex>

#include "io/store/outline.hpp"

namespace efce {

/// Each value holds a table of its subgame. Any thread may use the cache.
template <typename Value>
class TableCache {
 public:
  explicit TableCache(const Outline& outline) : subgames_(outline.subgames) {}

  /// A subgame's value, or null.
  std::shared_ptr<const Value> recall(std::uint32_t subgame) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(items_, subgame, &Item::subgame);
    if (found == items_.end()) return nullptr;
    items_.splice(items_.begin(), items_, found);
    return found->value;
  }

  void remember(std::uint32_t subgame, std::shared_ptr<const Value> value) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(items_, [&](const Item& item) { return item.subgame == subgame; });
    items_.push_front({subgame, std::move(value)});
  }

  /// Forgets enough that working on this subgame takes little more memory than with no cache. Large
  /// subgames are handed out by their size, so one of another size is unlikely to come again.
  void make_room_for(std::size_t subgame) {
    const std::scoped_lock lock(mutex_);
    std::int64_t entries = 0;
    int of_this_size = 0;
    std::erase_if(items_, [&](const Item& item) {
      const std::int64_t own = subgames_[item.subgame].entries;
      entries += own;
      return entries > kFreeEntries && (own != subgames_[subgame].entries || ++of_this_size > 1);
    });
  }

 private:
  /// Tables of up to this many entries together are always kept.
  static constexpr std::int64_t kFreeEntries = 500'000;

  struct Item {
    std::uint32_t subgame = 0;
    std::shared_ptr<const Value> value;
  };

  const std::vector<SubgameOutline>& subgames_;
  std::mutex mutex_;
  /// The item that was last of use comes first.
  std::list<Item> items_;
};

}  // namespace efce
