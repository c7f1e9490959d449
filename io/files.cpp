#include "io/files.hpp"

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <optional>
#include <random>
#include <thread>
#include <utility>
#include <vector>

#include <dirent.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "efce/error.hpp"
#include "io/hash.hpp"
#include "io/text/number.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kTemporaryPrefix = ".efce-";
constexpr std::string_view kTurnPrefix = ".efce-turn-";
constexpr std::size_t kPiece = std::size_t{1} << 18U;

[[noreturn]] void fail(std::string_view verb, const fs::path& path, int cause = errno) {
  throw SystemError(
      fmt::format("cannot {} {}: {}", verb, path.string(), std::generic_category().message(cause)));
}

class Descriptor {
 public:
  Descriptor(const fs::path& path, int flags) { open(path, flags); }
  ~Descriptor() { close(); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  [[nodiscard]] int number() const { return number_; }
  void open(const fs::path& path, int flags) {
    number_ = ::open(path.c_str(), flags | O_CLOEXEC, 0666);
  }
  bool close() { return number_ < 0 || ::close(std::exchange(number_, -1)) == 0; }

 private:
  int number_ = -1;
};

/// Unlike a file stream, it knows why a write failed.
class FileBuffer final : public std::streambuf {
 public:
  FileBuffer(int descriptor, const fs::path& name) : descriptor_(descriptor), name_(name) {}

  void flush() {
    write_all(pending_);
    pending_.clear();
  }

 private:
  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    const std::string_view piece(bytes, count);
    if (pending_.size() + piece.size() > kPiece) flush();
    if (piece.size() > kPiece) {
      write_all(piece);
    } else {
      pending_ += piece;
    }
    return count;
  }

  int overflow(int byte) override {
    const auto character = static_cast<char>(byte);
    if (byte != traits_type::eof()) xsputn(&character, 1);
    return traits_type::not_eof(byte);
  }

  void write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) fail("write", name_);
      if (written > 0) bytes.remove_prefix(written);
    }
  }

  int descriptor_;
  const fs::path& name_;
  std::string pending_;
};

void write_to(const fs::path& path, const fs::path& name, bool sync,
              const std::function<void(std::ostream&)>& write) {
  Descriptor descriptor(path, O_WRONLY | O_CREAT | O_TRUNC);
  if (descriptor.number() < 0) fail("write", name);
  FileBuffer buffer(descriptor.number(), name);
  std::ostream out(&buffer);
  out.exceptions(std::ios::badbit);
  write(out);
  buffer.flush();
  if (sync && ::fsync(descriptor.number()) != 0) fail("sync", name);
  if (!descriptor.close()) fail("write", name);
}

void sync_folder_of(const fs::path& file) {
  const fs::path folder = file.has_parent_path() ? file.parent_path() : ".";
  const Descriptor descriptor(folder, O_RDONLY | O_DIRECTORY);
  // Some file systems cannot sync a folder at all.
  if (descriptor.number() >= 0 && ::fsync(descriptor.number()) != 0 && errno != EINVAL) {
    fail("sync the folder of", file);
  }
}

bool has_entry(const fs::path& path) {
  std::error_code ignored;
  return fs::symlink_status(path, ignored).type() != fs::file_type::not_found;
}

/// Opening a folder makes an NFS client check it against the server, and forget which names were
/// missing from it. Returns false if there is no such folder.
bool reread_folder(const fs::path& folder) {
  DIR* listing = ::opendir(folder.empty() ? "." : folder.c_str());
  if (listing == nullptr) return errno != ENOENT;
  [[maybe_unused]] const dirent* first = ::readdir(listing);
  ::closedir(listing);
  return true;
}

/// The folder itself may be remembered as missing, and so may those above it.
bool reread_folder_of(const fs::path& file) {
  fs::path folder = file.parent_path();
  while (!reread_folder(folder) && folder.has_relative_path()) folder = folder.parent_path();
  return file.parent_path().empty() || has_entry(file.parent_path());
}

/// Zero for a file that has gone.
fs::file_time_type::duration age_of(const fs::path& file) {
  std::error_code error;
  const auto written = fs::last_write_time(file, error);
  return error ? fs::file_time_type::duration() : fs::file_time_type::clock::now() - written;
}

/// Empty if it was killed before it could say.
std::string holder_of(const fs::path& turn) {
  std::string tag;
  std::ifstream(turn) >> tag;
  return tag;
}

std::uint64_t random_bits() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>()(device);
}

/// The same for processes that know one another by the same ids. If that cannot be told, it is this
/// process's alone.
const std::string& process_space() {
  static const std::string space = [] {
    std::string boot;
    std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
    std::error_code error;
    const std::string ids = fs::read_symlink("/proc/self/ns/pid", error);
    return Hasher().add(boot.empty() || error ? std::to_string(random_bits()) : boot + ids).hex();
  }();
  return space;
}

std::optional<std::uint64_t> hash_file(const fs::path& file) {
  Hasher hasher;
  const auto take = [&](std::string_view piece) {
    hasher.add(piece);
    return true;
  };
  return read_pieces(file, take) ? std::optional(hasher.value()) : std::nullopt;
}

}  // namespace

void replace_file(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  static std::atomic<int> count = 0;
  const fs::path aside =
      file.parent_path() / fmt::format("{}{}-{}", kTemporaryPrefix, count++, process_tag());
  try {
    write_to(aside, file, /*sync=*/true, write);
    if (::rename(aside.c_str(), file.c_str()) != 0) fail("put in place", file);
  } catch (...) {
    std::error_code ignored;
    fs::remove(aside, ignored);
    throw;
  }
  sync_folder_of(file);
}

void write_file(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  std::error_code ignored;
  if (fs::is_symlink(file, ignored) || fs::is_other(file, ignored)) {
    return write_to(file, file, /*sync=*/false, write);
  }
  replace_file(file, write);
}

void write_file(const fs::path& file, std::string_view contents) {
  write_file(file, [&](std::ostream& out) { out << contents; });
}

void copy_contents(const fs::path& from, const fs::path& to) {
  replace_file(to, [&](std::ostream& out) {
    const bool found =
        read_pieces(from, [&](std::string_view piece) { return (out << piece).good(); });
    if (!found) fail("read", from, ENOENT);
  });
}

bool is_present(const fs::path& path) {
  return has_entry(path) || (reread_folder_of(path) && has_entry(path));
}

bool read_pieces(const fs::path& file, const std::function<bool(std::string_view)>& take) {
  Descriptor descriptor(file, O_RDONLY);
  if (descriptor.number() < 0 && errno == ENOENT) {
    if (!reread_folder_of(file) || !has_entry(file)) return false;
    descriptor.open(file, O_RDONLY);
  }
  if (descriptor.number() < 0 && (errno == ENOENT || errno == ENOTDIR)) return false;
  if (descriptor.number() < 0) fail("read", file);
  std::vector<char> piece(kPiece);
  for (;;) {
    const ssize_t count = ::read(descriptor.number(), piece.data(), piece.size());
    if (count < 0 && errno != EINTR) fail("read", file);
    if (count == 0 || (count > 0 && !take({piece.data(), static_cast<std::size_t>(count)})))
      return true;
  }
}

bool have_same_contents(const fs::path& one, const fs::path& other) {
  const auto hash = hash_file(one);
  return hash && hash == hash_file(other);
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) fail("make the folder", folder, error.value());
}

void remove_path(const fs::path& path) {
  if (!is_present(path)) return;
  std::error_code error;
  fs::remove_all(path, error);
  if (error && error.value() != ENOENT) fail("remove", path, error.value());
  sync_folder_of(path);
}

std::string host_name() {
  std::array<char, 256> name{};
  return ::gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "unknown";
}

std::string process_tag() {
  static const std::uint64_t own = random_bits();
  return fmt::format("{}.{}.{}.{:08x}", host_name(), ::getpid(), process_space(), own >> 32U);
}

bool has_ended(std::string_view tag) {
  const std::string host = host_name() + ".";
  const std::size_t end = tag.find("." + process_space() + ".");
  if (!tag.starts_with(host) || end == std::string_view::npos || end < host.size()) return false;
  const auto process = parse_integer(tag.substr(host.size(), end - host.size()));
  if (process == ::getpid()) return tag != process_tag();
  return process > 0 && ::kill(static_cast<pid_t>(*process), 0) != 0 && errno == ESRCH;
}

Turn::Turn(const fs::path& file)
    : marker_(file.parent_path() / (std::string(kTurnPrefix) + file.stem().string())) {
  using namespace std::chrono_literals;
  for (auto waited = 0ms;; waited += 10ms) {
    const Descriptor created(marker_, O_WRONLY | O_CREAT | O_EXCL);
    if (created.number() >= 0 || errno != EEXIST) break;
    const std::string holder = holder_of(marker_);
    const auto patience = holder.empty() ? 2s : 20s;
    // The time waited counts too, as the file system's clock may be ahead of this host's.
    if (has_ended(holder) || age_of(marker_) > patience || waited > patience) break;
    std::this_thread::sleep_for(10ms);
  }
  std::ofstream(marker_) << process_tag();
}

Turn::~Turn() {
  std::error_code ignored;
  fs::remove(marker_, ignored);
}

void remove_abandoned_files(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(kTemporaryPrefix)) continue;
    const bool is_old = age_of(entry.path()) > std::chrono::hours(6);
    const std::string writer = name.starts_with(kTurnPrefix)
                                   ? holder_of(entry.path())
                                   : name.substr(name.find('-', kTemporaryPrefix.size()) + 1);
    if (is_old || has_ended(writer)) fs::remove(entry.path(), ignored);
  }
}

}  // namespace efce
