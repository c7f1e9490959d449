// A library for LD_PRELOAD that acts as an NFS client which remembers that the files matching
// STALE_PATH were missing: they stay so until this process opens their folder.
#include <atomic>
#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <string>

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sys/stat.h>

namespace {

std::atomic<bool> is_revalidated = false;

bool is_stale(const char* path) {
  const char* pattern = std::getenv("STALE_PATH");
  if (is_revalidated || pattern == nullptr || fnmatch(pattern, path, 0) != 0) return false;
  errno = ENOENT;
  return true;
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
  return is_stale(path) ? -1 : real<int(const char*, int, ...)>("open")(path, flags, mode);
}

int lstat(const char* path, struct stat* status) noexcept {
  return is_stale(path) ? -1 : fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

DIR* opendir(const char* path) {
  if (is_stale((std::string(path) + "/000000.h5").c_str())) is_revalidated = true;
  return real<DIR*(const char*)>("opendir")(path);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
