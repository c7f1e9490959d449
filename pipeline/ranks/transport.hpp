// How ranks reach each other. mpi_transport.cpp implements it, unless efce is built without MPI.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "base/index.hpp"
#include "pipeline/threads/failure.hpp"

namespace efce {

struct Message {
  int from = 0;
  Bytes bytes;
};

/// No call spins for long while it waits. Every rank makes the collective calls, in the same order.
class Transport {
 public:
  virtual ~Transport() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;

  /// Starts sending the bytes, and returns at once.
  virtual void send(int to, Bytes bytes) = 0;
  /// Returns the next message, or nothing if none is waiting.
  virtual std::optional<Message> receive() = 0;

  /// Collective. Returns the bytes of the rank `from`.
  virtual Bytes broadcast(Bytes bytes, int from) = 0;
  /// Collective. Puts `size` bytes of each rank into `all`, in the order of the ranks.
  virtual void gather(const void* own, void* all, std::size_t size) = 0;
  /// Collective. Replaces each number by its sum over the ranks, with as little delay as it can.
  virtual void add_up(std::span<Int128> numbers) = 0;
  /// Collective. Waits for the other ranks, and is never matched with the calls above. Returns
  /// false if the others do not come within `seconds`.
  virtual bool meet(double seconds) = 0;
  /// Collective, and the last call. Waits as `meet` does, and then shuts the transport down.
  virtual bool leave(double seconds) = 0;
  /// Ends every rank.
  virtual void abort(int code) = 0;
};

using OnLostRank = std::function<void(const Failure&)>;

bool is_built_with_mpi();

/// Joins the other processes of a launcher. Returns null if efce is built without MPI.
std::unique_ptr<Transport> join_ranks(const OnLostRank& on_lost_rank);

}  // namespace efce
