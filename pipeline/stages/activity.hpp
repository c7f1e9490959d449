// The note that a refining job keeps in its run folder, from which `efce status` sees it running.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "model/stopwatch.hpp"

namespace efce {

struct Activity {
  /// Over all ranks.
  std::int64_t threads = 0;
  /// Shards in hand.
  std::vector<std::int64_t> shards;
};

/// The note is only a hint, so failing to write it is no error. It goes when this does.
class ActivityNote {
 public:
  explicit ActivityNote(const std::filesystem::path& work_folder);
  ~ActivityNote();
  ActivityNote(const ActivityNote&) = delete;
  ActivityNote& operator=(const ActivityNote&) = delete;

  /// Writes at most once a second.
  void update(const Activity& activity);

 private:
  std::filesystem::path file_;
  std::string written_;
  Stopwatch since_written_;
};

/// Of all jobs whose notes are alive.
Activity read_activity(const std::filesystem::path& work_folder);

void remove_dead_notes(const std::filesystem::path& work_folder);

}  // namespace efce
