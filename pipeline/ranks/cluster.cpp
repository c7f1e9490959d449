#include "pipeline/ranks/cluster.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/index.hpp"
#include "pipeline/ranks/launcher.hpp"
#include "solvers/parallel/affinity.hpp"

namespace efce {

Cluster::Cluster(const OnLostRank& on_lost_rank) {
  unbind();
  // MPI starts only once in each launched process, and that may be a script with many commands.
  if (launched_rank() && launched_size() != 1) transport_ = join_ranks(on_lost_rank);
  if (!transport_) return;
  rank_ = transport_->rank();
  size_ = transport_->size();
}

void Cluster::send(int to, Bytes bytes) { transport_->send(to, std::move(bytes)); }

std::optional<Message> Cluster::receive() {
  if (size_ == 1) return {};
  failed_together_ = false;
  return transport_->receive();
}

void Cluster::together(const std::function<void()>& work) {
  const Failure own = Failure::of(work);
  const std::vector<int> codes = gather(own.code);
  const auto failed = std::ranges::find_if(codes, [](int code) { return code != 0; });
  if (failed == codes.end()) return;
  const auto from = static_cast<int>(failed - codes.begin());
  const Bytes first = broadcast(pack(own), from);
  fail_together();
  // Only the rank that failed has the cause.
  (from == rank_ ? own : unpack<Failure>(first)).raise();
}

Bytes Cluster::broadcast(Bytes bytes, int from) {
  if (size_ == 1) return bytes;
  return transport_->broadcast(std::move(bytes), from);
}

void Cluster::add_up(std::span<Int128> numbers) {
  if (size_ == 1) return;
  failed_together_ = false;
  transport_->add_up(numbers);
}

void Cluster::gather_bytes(const void* own, void* all, std::size_t size) {
  if (size_ == 1) return;
  failed_together_ = false;
  transport_->gather(own, all, size);
}

double Cluster::patience(bool failed) const {
  constexpr double kPartingSeconds = 10;
  return failed && !failed_together_ ? kPartingSeconds : kInfinity;
}

bool Cluster::regroup(bool failed) {
  is_stranded_ = transport_ && !transport_->meet(patience(failed));
  return !is_stranded_;
}

bool Cluster::leave(bool failed) {
  return !transport_ || (!is_stranded_ && transport_->leave(patience(failed)));
}

void Cluster::abort(int code) {
  if (transport_) transport_->abort(code);
  std::_Exit(code);
}

}  // namespace efce
