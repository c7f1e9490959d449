// A file descriptor that closes itself.
#pragma once

#include <filesystem>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

namespace efce {

class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags) { open(path, flags); }
  ~Descriptor() { close(); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  /// The number is negative if opening failed, and `errno` then says why.
  [[nodiscard]] int number() const { return number_; }
  void open(const std::filesystem::path& path, int flags) {
    number_ = ::open(path.c_str(), flags | O_CLOEXEC, 0666);
  }
  bool close() { return number_ < 0 || ::close(std::exchange(number_, -1)) == 0; }

 private:
  int number_ = -1;
};

}  // namespace efce
