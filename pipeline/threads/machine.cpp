#include "pipeline/threads/machine.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string>

#include <malloc.h>

#include "io/text/decode.hpp"
#include "io/text/number.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

/// Reads a limit from a file. Returns nothing for a missing file, and for the "max" or -1 that
/// stands for no limit.
std::optional<std::int64_t> read_limit(const fs::path& file, int word = 0) {
  std::ifstream in(file);
  std::string text;
  for (int i = 0; i <= word; ++i) in >> text;
  const auto limit = in ? parse_integer(text) : std::nullopt;
  return limit > 0 ? limit : std::nullopt;
}

void apply_limits(const fs::path& group, GroupLimits& limits) {
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    if (const auto bytes = read_limit(group / name)) {
      limits.memory = std::min(*bytes, limits.memory.value_or(*bytes));
    }
  }
  const auto apply_quota = [&](std::optional<std::int64_t> quota,
                               std::optional<std::int64_t> period) {
    if (!quota || !period) return;
    const double share = static_cast<double>(*quota) / static_cast<double>(*period);
    limits.processors = std::min(share, limits.processors.value_or(share));
  };
  apply_quota(read_limit(group / "cpu.max"), read_limit(group / "cpu.max", 1));
  apply_quota(read_limit(group / "cpu.cfs_quota_us"), read_limit(group / "cpu.cfs_period_us"));
}

}  // namespace

std::optional<std::int64_t> environment_number(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? std::nullopt : parse_integer(text);
}

double checkpoint_seconds() {
  return static_cast<double>(environment_number("EFCE_CHECKPOINT_SECONDS").value_or(300));
}

std::optional<std::int64_t> threads_asked_for() {
  // A list has one number for each level of nesting.
  const char* variable = std::getenv("OMP_NUM_THREADS");
  const std::string_view list = variable == nullptr ? "" : variable;
  const auto threads = parse_integer(trim(list.substr(0, list.find(','))));
  return threads ? threads : environment_number("SLURM_CPUS_PER_TASK");
}

GroupLimits read_group_limits(const fs::path& root) {
  GroupLimits limits;
  std::ifstream memberships(root / "proc/self/cgroup");
  // Each line is "number:controllers:path", and version 2 has no controllers.
  for (std::string line; std::getline(memberships, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    if (second == std::string::npos) continue;
    fs::path group = root / "sys/fs/cgroup" / line.substr(first, second - first);
    apply_limits(group, limits);
    for (const fs::path& step : fs::path(line.substr(second + 1)).relative_path()) {
      apply_limits(group /= step, limits);
    }
  }
  return limits;
}

std::int64_t available_memory(const fs::path& root) {
  std::int64_t bytes = std::numeric_limits<std::int64_t>::max();
  std::ifstream in(root / "proc/meminfo");
  for (std::string word; in >> word;) {
    if (std::int64_t kibibytes = 0; word == "MemAvailable:" && in >> kibibytes)
      bytes = 1024 * kibibytes;
  }
  return std::min(bytes, read_group_limits(root).memory.value_or(bytes));
}

void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace efce
