// What a command runs with: its ranks, their threads and memory, when to stop, and who is told.
#pragma once

#include <atomic>
#include <string>
#include <string_view>
#include <vector>

#include "base/stopwatch.hpp"
#include "efce/options.hpp"
#include "model/outcome.hpp"
#include "pipeline/ranks/cluster.hpp"
#include "pipeline/threads/dispatcher.hpp"

namespace efce {

/// The most threads that one rank may have.
constexpr int kMostThreads = 4096;

/// The library never prints. It tells the coordinator's observer, from the thread that called it.
class Observer {
 public:
  virtual ~Observer() = default;
  /// Takes a report of progress. It is called often: at the start and the end of a stage, and
  /// several times a second between.
  virtual void progress(const Progress& /*progress*/) {}
  virtual void warn(const std::string& /*warning*/) {}
  /// A sweep begins one of its runs. `number` counts from 1.
  virtual void start_run(std::string_view /*name*/, std::size_t /*number*/, std::size_t /*total*/) {
  }
};

class Context {
 public:
  /// Every rank makes a context. `interrupted` may be set from a signal handler.
  Context(Cluster& cluster, Observer& observer, Options options,
          const std::atomic<bool>* interrupted = nullptr);

  [[nodiscard]] Cluster& cluster() const { return cluster_; }
  [[nodiscard]] const Options& options() const { return options_; }
  /// The threads and the memory of each rank.
  [[nodiscard]] const std::vector<Capacity>& capacities() const { return capacities_; }
  [[nodiscard]] const std::vector<std::string>& hosts() const { return hosts_; }
  [[nodiscard]] int threads() const { return capacities_[cluster_.rank()].threads; }

  void progress(const Progress& progress) const;
  void warn(const std::string& warning) const;
  void start_run(std::string_view name, std::size_t number, std::size_t total) const;

  /// A copy for one run of a sweep, whose warnings begin with its name. It has the same clock.
  [[nodiscard]] Context for_run(std::string_view name) const;

  /// Whether this rank has had a signal or run out of time. Any thread may ask.
  [[nodiscard]] bool should_stop() const;
  /// Makes `should_stop` ignore signals and the time limit from now on.
  void disarm() { armed_ = false; }
  [[nodiscard]] bool is_armed() const { return armed_; }

 private:
  void share_machines();

  Cluster& cluster_;
  Observer& observer_;
  Options options_;
  const std::atomic<bool>* interrupted_;
  Stopwatch since_start_;
  bool armed_ = true;
  std::string warning_prefix_;
  std::vector<Capacity> capacities_;
  std::vector<std::string> hosts_;
};

}  // namespace efce
