#include "pipeline/ranks/context.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "base/index.hpp"
#include "io/files/process_tag.hpp"
#include "pipeline/ranks/launcher.hpp"
#include "pipeline/threads/machine.hpp"
#include "solvers/parallel/affinity.hpp"

namespace efce {
namespace {

/// What one rank sees of its machine.
struct RankResources {
  std::array<char, 72> host{};
  /// Ranks of one host with the same mask share its processors.
  Key mask = 0;
  int processors = 1;
  double quota = kInfinity;
  std::int64_t memory = 0;
};

RankResources own_resources() {
  RankResources resources{.quota = read_group_limits().processors.value_or(kInfinity),
                          .memory = available_memory()};
  host_name().copy(resources.host.data(), resources.host.size() - 1);
  const std::vector<int> processors = allowed_processors();
  resources.processors = static_cast<int>(processors.size());
  for (const int processor : processors) resources.mask = extend_key(resources.mask, processor);
  return resources;
}

/// The command line checks its flags itself. Options come from a program.
void check_options(const Options& options) {
  const auto require = [](bool holds, std::string_view name, auto value, std::string_view valid) {
    if (!holds) throw InputError(fmt::format("Options::{} must be {}, not {}", name, valid, value));
  };
  const int threads = options.threads.value_or(1);
  const std::int64_t memory = options.max_memory.value_or(1);
  const double seconds = options.max_seconds.value_or(0);
  require(threads >= 1 && threads <= kMostThreads, "threads", threads,
          fmt::format("from 1 to {}", kMostThreads));
  require(memory > 0, "max_memory", memory, "a positive number of bytes");
  require(seconds >= 0, "max_seconds", seconds, "at least 0");
}

}  // namespace

Context::Context(Cluster& cluster, Observer& observer, Options options,
                 const std::atomic<bool>* interrupted)
    : cluster_(cluster),
      observer_(observer),
      options_(std::move(options)),
      interrupted_(interrupted) {
  check_options(options_);
  share_machines();
}

void Context::share_machines() {
  const std::vector<RankResources> all_resources = cluster_.gather(own_resources());
  std::map<std::string, int> on_host;
  std::map<std::pair<std::string, Key>, int> on_mask;
  for (const RankResources& resources : all_resources) {
    hosts_.emplace_back(resources.host.data());
    ++on_host[hosts_.back()];
    ++on_mask[{hosts_.back(), resources.mask}];
  }

  const std::int64_t at_most = threads_asked_for().value_or(1 << 20);
  std::string crowding;
  for (const auto rank : indices(all_resources.size())) {
    const RankResources& resources = all_resources[rank];
    const int neighbours = on_host[hosts_[rank]];
    const double processors = std::min(
        static_cast<double>(resources.processors) / on_mask[{hosts_[rank], resources.mask}],
        std::ceil(resources.quota) / neighbours);
    const auto fitting =
        std::max<std::int64_t>(1, std::min(static_cast<std::int64_t>(processors), at_most));
    const int threads = options_.threads.value_or(fitting);
    capacities_.push_back({threads, options_.max_memory.value_or(resources.memory / neighbours)});
    if (threads > processors && crowding.empty()) {
      crowding = fmt::format("rank {} has {:.2g} processor{} for {} thread{}", rank, processors,
                             processors == 1 ? "" : "s", threads, threads == 1 ? "" : "s");
      if (launched_rank() && resources.processors < threads)
        crowding += ": give mpirun --bind-to none";
    }
  }
  // The environment may differ between ranks, and all must work with the same numbers.
  capacities_ = cluster_.on_coordinator([&] { return capacities_; });
  if (!crowding.empty()) warn(crowding);
}

void Context::progress(const Progress& progress) const {
  if (cluster_.is_coordinator()) observer_.progress(progress);
}

void Context::warn(const std::string& warning) const {
  if (cluster_.is_coordinator()) observer_.warn(warning_prefix_ + warning);
}

void Context::start_run(std::string_view name, std::size_t number, std::size_t total) const {
  if (cluster_.is_coordinator()) observer_.start_run(name, number, total);
}

Context Context::for_run(std::string_view name) const {
  Context copy = *this;
  copy.warning_prefix_ = fmt::format("{}: ", name);
  // The output and `fresh` speak of the sweep as a whole.
  copy.options_.output.clear();
  copy.options_.fresh = false;
  return copy;
}

bool Context::should_stop() const {
  return armed_ && ((interrupted_ != nullptr && *interrupted_) ||
                    since_start_.seconds() >= options_.max_seconds.value_or(kInfinity));
}

}  // namespace efce
