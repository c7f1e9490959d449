// The transport on MPI. No other file speaks MPI.
#include <algorithm>
#include <array>
#include <atomic>
#include <climits>
#include <condition_variable>
#include <cstdlib>
#include <cstring>
#include <list>
#include <mutex>
#include <thread>

#include <fmt/format.h>
#include <mpi.h>

#include "base/index.hpp"
#include "base/stopwatch.hpp"
#include "pipeline/ranks/transport.hpp"
#include "pipeline/threads/machine.hpp"

namespace efce {
namespace {

using namespace std::chrono_literals;

constexpr int kMessageTag = 1;
constexpr int kHeartbeatTag = 2;
constexpr double kDrainingSeconds = 60;
constexpr double kAlertSeconds = 0.01;

void check(int status) {
  if (status == MPI_SUCCESS) return;
  std::string text(MPI_MAX_ERROR_STRING, '\0');
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw SystemError("MPI failed: " + text.substr(0, length));
}

/// Open MPI spends most of its start looking for network cards, which ranks on one host do not
/// need. A choice of transports in the environment stands.
void prefer_shared_memory() {
  const auto ranks = environment_number("OMPI_COMM_WORLD_SIZE");
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  if (!ranks || ranks != environment_number("OMPI_COMM_WORLD_LOCAL_SIZE") ||
      std::ranges::any_of(std::array{"OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl"}, is_set))
    return;
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self,vader", 0);
}

/// An `MPI_User_function` for `Int128`. MPI's own buffers need not be aligned for it.
// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature.
void add_wide(void* terms, void* sums, int* count, MPI_Datatype* /*type*/) {
  for (std::size_t at = 0; at < *count * sizeof(Int128); at += sizeof(Int128)) {
    Int128 term = 0;
    Int128 sum = 0;
    std::memcpy(&term, static_cast<char*>(terms) + at, sizeof term);
    std::memcpy(&sum, static_cast<char*>(sums) + at, sizeof sum);
    sum += term;
    std::memcpy(static_cast<char*>(sums) + at, &sum, sizeof sum);
  }
}

class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(const OnLostRank& on_lost_rank) {
    prefer_shared_memory();
    int provided = 0;
    check(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided));
    check(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
    check(MPI_Comm_rank(MPI_COMM_WORLD, &rank_));
    check(MPI_Comm_size(MPI_COMM_WORLD, &size_));
    check(MPI_Comm_dup(MPI_COMM_WORLD, &parting_));
    check(MPI_Type_contiguous(2, MPI_UINT64_T, &wide_));
    check(MPI_Type_commit(&wide_));
    check(MPI_Op_create(add_wide, /*commute=*/1, &add_wide_));
    sent_.resize(size_);
    allows_threads_ = provided >= MPI_THREAD_SERIALIZED;
    watch(on_lost_rank);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void send(int to, Bytes bytes) override {
    if (bytes.size() > INT_MAX)
      throw SystemError("a message between ranks is over 2 GB: cut higher up");
    Outgoing& outgoing = outbox_.emplace_back(Outgoing{std::move(bytes)});
    call(MPI_Isend, outgoing.bytes.data(), static_cast<int>(outgoing.bytes.size()), MPI_BYTE, to,
         kMessageTag, MPI_COMM_WORLD, &outgoing.request);
    ++sent_[to];
  }

  std::optional<Message> receive() override {
    forget_delivered();
    return receive_tagged(kMessageTag);
  }

  Bytes broadcast(Bytes bytes, int from) override {
    std::uint64_t length = bytes.size();
    complete(kInfinity, MPI_Ibcast, &length, 1, MPI_UINT64_T, from, MPI_COMM_WORLD);
    bytes.resize(length);
    for (std::uint64_t sent = 0; sent < length; sent += INT_MAX) {
      const auto count = static_cast<int>(std::min<std::uint64_t>(length - sent, INT_MAX));
      complete(kInfinity, MPI_Ibcast, bytes.data() + sent, count, MPI_BYTE, from, MPI_COMM_WORLD);
    }
    return bytes;
  }

  void gather(const void* own, void* all, std::size_t size) override {
    const auto count = static_cast<int>(size);
    complete(kInfinity, MPI_Iallgather, own, count, MPI_BYTE, all, count, MPI_BYTE, MPI_COMM_WORLD);
  }

  /// A solver waits here thousands of times a second, so this only yields the processor at first. A
  /// nap then adds a small fraction to the time that it has waited.
  void add_up(std::span<Int128> numbers) override {
    MPI_Request request = MPI_REQUEST_NULL;
    call(MPI_Iallreduce, MPI_IN_PLACE, numbers.data(), static_cast<int>(numbers.size()), wide_,
         add_wide_, MPI_COMM_WORLD, &request);
    for (const Stopwatch watch; !is_done(request);) {
      if (const double waited = watch.seconds(); waited < kAlertSeconds) {
        std::this_thread::yield();
      } else {
        std::this_thread::sleep_for(std::chrono::duration<double>(std::min(waited / 100, 0.002)));
      }
    }
  }

  bool meet(double seconds) override { return complete(seconds, MPI_Ibarrier, parting_); }

  bool leave(double seconds) override {
    if (!meet(seconds) || !drain()) return false;
    call(MPI_Op_free, &add_wide_);
    call(MPI_Type_free, &wide_);
    call(MPI_Comm_free, &parting_);
    call(MPI_Finalize);
    return true;
  }

  void abort(int code) override { call(MPI_Abort, MPI_COMM_WORLD, code); }

 private:
  struct Outgoing {
    Bytes bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  /// Calls an MPI function, one thread at a time.
  template <typename Function, typename... Arguments>
  void call(Function function, Arguments... arguments) {
    const std::lock_guard guard(mutex_);
    check(function(arguments...));
  }

  /// Calls a function that starts an operation, and sleeps until it is complete or time is up.
  template <typename Function, typename... Arguments>
  bool complete(double seconds, Function start, Arguments... arguments) {
    MPI_Request request = MPI_REQUEST_NULL;
    call(start, arguments..., &request);
    const Stopwatch watch;
    for (auto nap = 10us; !is_done(request); nap = std::min(2 * nap, 2000us)) {
      if (watch.seconds() > seconds) return false;
      std::this_thread::sleep_for(nap);
    }
    return true;
  }

  void forget_delivered() {
    outbox_.remove_if([&](Outgoing& outgoing) { return is_done(outgoing.request); });
  }

  std::optional<Message> receive_tagged(int tag) {
    int found = 0;
    MPI_Status status;
    // The first probe may only make the progress that lets the second find the message.
    for (int probe = 0; probe < 2 && found == 0; ++probe) {
      call(MPI_Iprobe, MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &found, &status);
    }
    if (found == 0) return {};
    int count = 0;
    call(MPI_Get_count, &status, MPI_BYTE, &count);
    Message message{status.MPI_SOURCE, Bytes(count, '\0')};
    complete(kInfinity, MPI_Irecv, message.bytes.data(), count, MPI_BYTE, message.from, tag,
             MPI_COMM_WORLD);
    ++received_;
    return message;
  }

  /// Each rank tells the next once a second that it lives. A lost host sends no error, so without
  /// this the others would wait for ever. Missed beats are counted rather than seconds, so that
  /// suspending the whole job does no harm.
  void watch(const OnLostRank& on_lost_rank) {
    if (size_ == 1 || !allows_threads_) return;
    watchdog_ = std::jthread([this, on_lost_rank](const std::stop_token& token) {
      const Failure failure = Failure::of([&] { beat(token); });
      if (failure) on_lost_rank(failure);
    });
  }
  /// Stops the heartbeat, and takes in all that is still on its way, as MPI_Finalize demands. Every
  /// rank calls it. Returns false if one has been lost.
  bool drain() {
    watchdog_ = {};
    sent_[(rank_ + 1) % size_] += heartbeats_;
    if (!complete(kDrainingSeconds, MPI_Ireduce_scatter_block, sent_.data(), &due_, 1, MPI_INT64_T,
                  MPI_SUM, parting_))
      return false;
    for (const Stopwatch watch; watch.seconds() < kDrainingSeconds;) {
      while (receive_tagged(kMessageTag) || receive_tagged(kHeartbeatTag)) continue;
      forget_delivered();
      if (received_ == due_ && outbox_.empty() && is_done(heartbeat_)) return true;
      std::this_thread::sleep_for(100us);
    }
    return false;
  }

  bool is_done(MPI_Request& request) {
    int done = 0;
    call(MPI_Test, &request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }

  void beat(const std::stop_token& token) {
    const std::int64_t patience =
        std::max<std::int64_t>(3, environment_number("EFCE_PEER_TIMEOUT").value_or(60));
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any never;
    for (std::int64_t missed = 0; missed < patience; ++missed) {
      never.wait_for(lock, token, 1s, [] { return false; });
      if (token.stop_requested()) return;
      if (is_done(heartbeat_)) {
        call(MPI_Isend, nullptr, 0, MPI_BYTE, (rank_ + 1) % size_, kHeartbeatTag, MPI_COMM_WORLD,
             &heartbeat_);
        ++heartbeats_;
      }
      while (receive_tagged(kHeartbeatTag)) missed = -1;
    }
    throw SystemError(fmt::format("rank {} has been silent for {} seconds: run again to go on",
                                  (rank_ + size_ - 1) % size_, patience));
  }

  int rank_ = 0;
  int size_ = 1;
  /// The communicator for `meet` and the last calls, which must not be matched with those of a rank
  /// that is still at work.
  MPI_Comm parting_ = MPI_COMM_NULL;
  MPI_Datatype wide_ = MPI_DATATYPE_NULL;
  MPI_Op add_wide_ = MPI_OP_NULL;
  std::mutex mutex_;
  std::list<Outgoing> outbox_;
  /// How many messages were sent to each rank. The watchdog counts its own.
  std::vector<std::int64_t> sent_;
  std::int64_t heartbeats_ = 0;
  MPI_Request heartbeat_ = MPI_REQUEST_NULL;
  /// How many messages and heartbeats have come, from all ranks.
  std::atomic<std::int64_t> received_ = 0;
  std::int64_t due_ = 0;
  bool allows_threads_ = false;
  std::jthread watchdog_;
};

}  // namespace

bool is_built_with_mpi() { return true; }

std::unique_ptr<Transport> join_ranks(const OnLostRank& on_lost_rank) {
  return std::make_unique<MpiTransport>(on_lost_rank);
}

}  // namespace efce
