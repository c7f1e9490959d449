// The note that a job keeps in its run folder, from which `efce status` sees it running.
#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "pipeline/threads/dispatcher.hpp"

namespace efce {

struct Activity {
  /// The threads of all ranks. The count is 0 only if no job is at work.
  std::int64_t threads = 0;
  /// Shards in hand, as of up to a second ago.
  std::vector<std::int64_t> shards;
};

/// The coordinator makes the note, and a thread keeps it fresh for as long as it lives. The note is
/// only a hint, so failing to write it is no error.
class ActivityNote {
 public:
  ActivityNote(std::span<const Capacity> ranks, const std::filesystem::path& work_folder);
  ~ActivityNote();
  ActivityNote(const ActivityNote&) = delete;
  ActivityNote& operator=(const ActivityNote&) = delete;

  void set_shards(std::vector<std::int64_t> shards);

 private:
  void keep_fresh(const std::stop_token& token);
  void write(const Activity& activity) const;

  std::filesystem::path file_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  Activity activity_;
  std::jthread writer_;
};

/// Adds up all jobs whose notes are alive.
Activity read_activity(const std::filesystem::path& work_folder);
void remove_dead_notes(const std::filesystem::path& work_folder);

}  // namespace efce
