// The ranks of a job, of which rank 0 is the *coordinator*. A failure on one is thrown on all.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/ranks/transport.hpp"

namespace efce {

class Cluster {
 public:
  /// Makes a cluster of one process alone, without MPI.
  Cluster() = default;
  /// Makes the cluster of a process that is all ours, and frees its first thread from the pinning
  /// of OpenMP. Joins the other ranks if a launcher started this process. `on_lost_rank` is called
  /// from another thread if a rank falls silent, and must end the process.
  explicit Cluster(const OnLostRank& on_lost_rank);
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_coordinator() const { return rank_ == 0; }

  /// Sends the bytes to another rank, never this one, and returns at once.
  void send(int to, Bytes bytes);
  std::optional<Message> receive();

  // Every rank makes the calls below, in the same order. If one throws, it throws on all.

  /// Runs `work` on every rank.
  void together(const std::function<void()>& work);
  /// Runs `work` on the coordinator, and gives every rank what it returns.
  template <typename Work>
  auto on_coordinator(const Work& work) {
    using T = decltype(work());
    Bytes bytes;
    together([&] {
      if constexpr (std::is_void_v<T>) {
        if (is_coordinator()) work();
      } else if (is_coordinator()) {
        bytes = pack(work());
      }
    });
    if constexpr (!std::is_void_v<T>) return unpack<T>(broadcast(std::move(bytes), 0));
  }
  /// Gives every rank each rank's value, which is plain data.
  template <typename T>
  std::vector<T> gather(const T& own) {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<T> all(size_, own);
    gather_bytes(&own, all.data(), sizeof(T));
    return all;
  }

  /// Gives every rank the bytes of the rank `from`.
  Bytes broadcast(Bytes bytes, int from);
  /// Replaces each number by its sum over all ranks.
  void add_up(std::span<Int128> numbers);

  /// Says that every rank is about to throw the same error.
  void fail_together() { failed_together_ = true; }
  /// Waits for the others at the end of some work, so that all can go on with other work. After a
  /// failure that may be this rank's alone it waits only briefly, and returns false if they do not
  /// come. `leave` must then follow.
  bool regroup(bool failed);
  /// Ends the work with the other ranks, and waits for them as `regroup` does. This is the last
  /// call. If it returns false, `abort` must follow.
  bool leave(bool failed);
  [[noreturn]] void abort(int code);

 private:
  void gather_bytes(const void* own, void* all, std::size_t size);
  /// How long to wait for the others.
  [[nodiscard]] double patience(bool failed) const;

  /// The link to the other ranks, which is null for a process that is alone.
  std::unique_ptr<Transport> transport_;
  int rank_ = 0;
  int size_ = 1;
  /// Set by `fail_together`, and cleared when the ranks next communicate.
  bool failed_together_ = false;
  /// Whether the others once did not come.
  bool is_stranded_ = false;
};

}  // namespace efce
