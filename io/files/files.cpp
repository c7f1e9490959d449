#include "io/files/files.hpp"

#include <atomic>
#include <cerrno>
#include <optional>
#include <vector>

#include <dirent.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "efce/error.hpp"
#include "io/files/descriptor.hpp"
#include "io/files/hash.hpp"
#include "io/files/process_tag.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kPiece = std::size_t{1} << 18U;

[[noreturn]] void fail(std::string_view verb, const fs::path& path, int cause = errno) {
  throw SystemError(
      fmt::format("cannot {} {}: {}", verb, path.string(), std::generic_category().message(cause)));
}

/// Unlike a file stream, this buffer knows why a write failed.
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

std::optional<std::string> read_if_present(const fs::path& file, std::size_t most_bytes) {
  std::string text;
  const auto take = [&](std::string_view piece) { return (text += piece).size() < most_bytes; };
  return read_pieces(file, take) ? std::optional(std::move(text)) : std::nullopt;
}

bool have_same_contents(const fs::path& one, const fs::path& other) {
  const auto hash = hash_file(one);
  return hash && hash == hash_file(other);
}

bool lies_in(const fs::path& path, const fs::path& place) {
  std::error_code error;
  const fs::path relative = fs::relative(fs::absolute(path), fs::absolute(place), error);
  return !relative.empty() && *relative.begin() != "..";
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

}  // namespace efce
