#include "pipeline/parallel/cluster.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <climits>
#include <condition_variable>
#include <cstdlib>
#include <list>
#include <mutex>
#include <thread>

#include <fmt/format.h>
#include <mpi.h>

#include "model/index.hpp"
#include "model/stopwatch.hpp"
#include "pipeline/parallel/launcher.hpp"
#include "pipeline/parallel/machine.hpp"
#include "solvers/placement.hpp"

namespace efce {
namespace {

using namespace std::chrono_literals;

constexpr int kMessageTag = 1;
constexpr int kHeartbeatTag = 2;
constexpr double kPartingSeconds = 10;
constexpr double kDrainingSeconds = 60;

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

}  // namespace

class Cluster::Mpi {
 public:
  Mpi() {
    prefer_shared_memory();
    int provided = 0;
    check(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided));
    check(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
    check(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
    check(MPI_Comm_size(MPI_COMM_WORLD, &size));
    check(MPI_Comm_dup(MPI_COMM_WORLD, &parting));
    sent_.resize(size);
    allows_threads_ = provided >= MPI_THREAD_SERIALIZED;
  }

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

  void send(int to, Bytes bytes) {
    if (bytes.size() > INT_MAX)
      throw SystemError("a message between ranks is over 2 GB: cut higher up");
    Outgoing& outgoing = outbox_.emplace_back(Outgoing{std::move(bytes)});
    call(MPI_Isend, outgoing.bytes.data(), static_cast<int>(outgoing.bytes.size()), MPI_BYTE, to,
         kMessageTag, MPI_COMM_WORLD, &outgoing.request);
    ++sent_[to];
  }

  void forget_delivered() {
    outbox_.remove_if([&](Outgoing& outgoing) { return is_done(outgoing.request); });
  }

  std::optional<Message> receive(int tag) {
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
  void watch(const std::function<void(const Failure&)>& on_lost_rank) {
    if (size == 1 || !allows_threads_) return;
    watchdog_ = std::jthread([this, on_lost_rank](const std::stop_token& token) {
      const Failure failure = Failure::of([&] { beat(token); });
      if (failure) on_lost_rank(failure);
    });
  }
  /// Stops the heartbeat, and takes in all that is still on its way, as MPI_Finalize demands. Every
  /// rank calls it. Returns false if one has been lost.
  bool drain() {
    watchdog_ = {};
    sent_[(rank + 1) % size] += heartbeats_;
    if (!complete(kDrainingSeconds, MPI_Ireduce_scatter_block, sent_.data(), &due_, 1, MPI_INT64_T,
                  MPI_SUM, parting))
      return false;
    for (const Stopwatch watch; watch.seconds() < kDrainingSeconds;) {
      while (receive(kMessageTag) || receive(kHeartbeatTag)) continue;
      forget_delivered();
      if (received_ == due_ && outbox_.empty() && is_done(heartbeat_)) return true;
      std::this_thread::sleep_for(100us);
    }
    return false;
  }

  int rank = 0;
  int size = 1;
  MPI_Comm parting = MPI_COMM_NULL;

 private:
  struct Outgoing {
    Bytes bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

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
        call(MPI_Isend, nullptr, 0, MPI_BYTE, (rank + 1) % size, kHeartbeatTag, MPI_COMM_WORLD,
             &heartbeat_);
        ++heartbeats_;
      }
      while (receive(kHeartbeatTag)) missed = -1;
    }
    throw SystemError(fmt::format("rank {} has been silent for {} seconds: run again to go on",
                                  (rank + size - 1) % size, patience));
  }

  std::mutex mutex_;
  std::list<Outgoing> outbox_;
  /// Messages to each rank. The watchdog counts its own.
  std::vector<std::int64_t> sent_;
  std::int64_t heartbeats_ = 0;
  MPI_Request heartbeat_ = MPI_REQUEST_NULL;
  /// Of both kinds, and from all ranks.
  std::atomic<std::int64_t> received_ = 0;
  std::int64_t due_ = 0;
  bool allows_threads_ = false;
  std::jthread watchdog_;
};

Cluster::Cluster() = default;

Cluster::Cluster(const std::function<void(const Failure&)>& on_lost_rank) {
  unpin();
  if (!launched_rank()) return;
  mpi_ = std::make_unique<Mpi>();
  rank_ = mpi_->rank;
  size_ = mpi_->size;
  mpi_->watch(on_lost_rank);
}

Cluster::~Cluster() = default;

void Cluster::send(int to, Bytes bytes) { mpi_->send(to, std::move(bytes)); }

std::optional<Cluster::Message> Cluster::receive() {
  if (size_ == 1) return {};
  failed_together_ = false;
  mpi_->forget_delivered();
  return mpi_->receive(kMessageTag);
}

void Cluster::together(const std::function<void()>& work) {
  const Failure own = Failure::of(work);
  const std::vector<int> codes = gather(own.code);
  const auto failed = std::ranges::find_if(codes, [](int code) { return code != 0; });
  if (failed == codes.end()) return;
  const Bytes first = broadcast(pack(own), static_cast<int>(failed - codes.begin()));
  fail_together();
  unpack<Failure>(first).raise();
}

Bytes Cluster::broadcast(Bytes bytes, int from) {
  if (size_ == 1) return bytes;
  std::uint64_t size = bytes.size();
  mpi_->complete(kInfinity, MPI_Ibcast, &size, 1, MPI_UINT64_T, from, MPI_COMM_WORLD);
  bytes.resize(size);
  for (std::uint64_t sent = 0; sent < size; sent += INT_MAX) {
    const auto count = static_cast<int>(std::min<std::uint64_t>(size - sent, INT_MAX));
    mpi_->complete(kInfinity, MPI_Ibcast, bytes.data() + sent, count, MPI_BYTE, from,
                   MPI_COMM_WORLD);
  }
  return bytes;
}

void Cluster::gather_bytes(const void* own, void* all, std::size_t size) {
  if (size_ == 1) return;
  failed_together_ = false;
  const auto count = static_cast<int>(size);
  mpi_->complete(kInfinity, MPI_Iallgather, own, count, MPI_BYTE, all, count, MPI_BYTE,
                 MPI_COMM_WORLD);
}

bool Cluster::part(bool failed) {
  if (!mpi_) return true;
  const double patience = failed && !failed_together_ ? kPartingSeconds : kInfinity;
  if (!mpi_->complete(patience, MPI_Ibarrier, mpi_->parting) || !mpi_->drain()) return false;
  mpi_->call(MPI_Comm_free, &mpi_->parting);
  mpi_->call(MPI_Finalize);
  return true;
}

void Cluster::abort(int code) {
  if (mpi_) mpi_->call(MPI_Abort, MPI_COMM_WORLD, code);
  std::_Exit(code);
}

}  // namespace efce
