// A library for LD_PRELOAD that makes one chosen file operation fail, raise a signal, or wait.
// `Fault` in harness.py sets the variables that it reads.
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include <dlfcn.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

namespace {

std::string_view setting(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

int number(const char* name) {
  return static_cast<int>(std::strtol(setting(name).data(), nullptr, 10));
}

/// Failures to write these are ignored on purpose.
bool is_hint(std::string_view path) {
  return path.find("running-") != std::string_view::npos ||
         path.find(".efce-turn-") != std::string_view::npos;
}

bool is_chosen(std::string_view call, const char* path) {
  static std::atomic<int> count = 0;
  const std::string_view rank = setting("FAULT_RANK");
  return call == setting("FAULT_CALL") && !is_hint(path) &&
         (rank.empty() || rank == setting("OMPI_COMM_WORLD_RANK")) &&
         fnmatch(setting("FAULT_PATH").data(), path, 0) == 0 && ++count == number("FAULT_NTH");
}

/// Returns whether the call is to fail.
bool strike(std::string_view call, const char* path) {
  if (!is_chosen(call, path)) return false;
  const char* mark = setting("FAULT_MARK").data();
  mkdir(mark, 0777);
  if (const int signal = number("FAULT_SIGNAL")) static_cast<void>(std::raise(signal));
  while (number("FAULT_HOLD") != 0 && access(mark, F_OK) == 0) usleep(10'000);
  errno = number("FAULT_ERRNO");
  return errno != 0;
}

bool strike(std::string_view call, int descriptor) {
  if (call != setting("FAULT_CALL")) return false;
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  return readlink(link.c_str(), path.data(), path.size() - 1) > 0 && strike(call, path.data());
}

template <typename Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

// The C library's headers give these parameters reserved names.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(rest, mode_t) : 0600;
  va_end(rest);
  return strike("open", path) ? -1 : real<int(const char*, int, ...)>("open")(path, flags, mode);
}

ssize_t write(int descriptor, const void* bytes, size_t count) {
  if (strike("write", descriptor)) return -1;
  return real<ssize_t(int, const void*, size_t)>("write")(descriptor, bytes, count);
}

int fsync(int descriptor) {
  return strike("fsync", descriptor) ? -1 : real<int(int)>("fsync")(descriptor);
}

int rename(const char* from, const char* to) noexcept {
  return strike("rename", to) ? -1 : real<int(const char*, const char*)>("rename")(from, to);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
