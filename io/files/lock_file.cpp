#include "io/files/lock_file.hpp"

#include <cerrno>
#include <fstream>
#include <thread>

#include "io/files/descriptor.hpp"
#include "io/files/files.hpp"
#include "io/files/process_tag.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kLockPrefix = ".efce-turn-";

/// The time since the file was written, or zero if it has gone.
fs::file_time_type::duration age_of(const fs::path& file) {
  std::error_code error;
  const auto written = fs::last_write_time(file, error);
  return error ? fs::file_time_type::duration() : fs::file_time_type::clock::now() - written;
}

/// The tag of the lock's holder, which is empty if the holder was killed before it could write it.
std::string holder_of(const fs::path& lock) {
  std::string tag;
  std::ifstream(lock) >> tag;
  return tag;
}

}  // namespace

LockFile::LockFile(const fs::path& file)
    : marker_(file.parent_path() / (std::string(kLockPrefix) + file.stem().string())) {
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

LockFile::~LockFile() {
  std::error_code ignored;
  fs::remove(marker_, ignored);
}

void remove_abandoned_files(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(kTemporaryPrefix)) continue;
    const bool is_old = age_of(entry.path()) > std::chrono::hours(6);
    const std::string writer = name.starts_with(kLockPrefix)
                                   ? holder_of(entry.path())
                                   : name.substr(name.find('-', kTemporaryPrefix.size()) + 1);
    if (is_old || has_ended(writer)) fs::remove(entry.path(), ignored);
  }
}

}  // namespace efce
