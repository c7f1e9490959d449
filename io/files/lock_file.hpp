// Sharing a folder with other processes, any of which may be killed.
#pragma once

#include <filesystem>

namespace efce {

/// Makes processes take turns at reading a file and then replacing it. It is a file of its own,
/// since many cluster file systems have no locks. It never fails and never waits long: the lock is
/// taken from a process that has ended or is slow, and there is none where nothing can be written.
class LockFile {
 public:
  explicit LockFile(const std::filesystem::path& file);
  ~LockFile();
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;

 private:
  std::filesystem::path marker_;
};

/// Removes what killed processes left half written in the folder.
void remove_abandoned_files(const std::filesystem::path& folder);

}  // namespace efce
