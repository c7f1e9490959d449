// What this process may use of the machine that it runs on.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace efce {

/// The value of an environment variable, or nothing if it is not set to a whole number.
std::optional<std::int64_t> environment_number(const char* name);

/// How often a solver's state is saved: EFCE_CHECKPOINT_SECONDS, or else every five minutes.
double checkpoint_seconds();

/// The most threads that OMP_NUM_THREADS, or else Slurm, gives a rank.
std::optional<std::int64_t> threads_asked_for();

/// What the control groups above this process allow, in versions 1 and 2.
struct GroupLimits {
  std::optional<std::int64_t> memory;
  std::optional<double> processors;
};

/// `root` stands for the root of the file system.
GroupLimits read_group_limits(const std::filesystem::path& root = "/");

/// Bytes that can be had without swapping, or the control group's limit if that is less.
std::int64_t available_memory(const std::filesystem::path& root = "/");

/// Gives the system back the pages of the heap that hold nothing.
void return_free_memory();

}  // namespace efce
