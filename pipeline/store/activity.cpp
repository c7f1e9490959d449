#include "pipeline/store/activity.hpp"

#include <fstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/files/process_tag.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPrefix = "running-";
/// A job that has no shard in hand by then writes its first note all the same.
constexpr std::chrono::milliseconds kFirstWait{200};
/// The shortest and the longest time between two writes.
constexpr std::chrono::seconds kPause{1};
constexpr std::chrono::seconds kRefresh{10};
/// A job on another host, or in another container, is taken for dead once its note is this old.
constexpr std::chrono::seconds kLifetime{90};

template <typename Visit>
void for_each_note(const fs::path& folder, const Visit& visit) {
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(kPrefix)) continue;
    const auto written = entry.last_write_time(error);
    if (error) continue;
    const bool is_fresh = fs::file_time_type::clock::now() - written < kLifetime;
    visit(entry.path(), is_fresh && !has_ended(name.substr(kPrefix.size())));
  }
}

}  // namespace

ActivityNote::ActivityNote(std::span<const Capacity> ranks, const fs::path& work_folder)
    : file_(work_folder / (std::string(kPrefix) + process_tag())) {
  for (const Capacity& capacity : ranks) activity_.threads += capacity.threads;
  writer_ = std::jthread([this](const std::stop_token& token) { keep_fresh(token); });
}

ActivityNote::~ActivityNote() {
  writer_ = {};
  std::error_code ignored;
  fs::remove(file_, ignored);
}

void ActivityNote::set_shards(std::vector<std::int64_t> shards) {
  const std::lock_guard guard(mutex_);
  activity_.shards = std::move(shards);
  changed_.notify_one();
}

void ActivityNote::keep_fresh(const std::stop_token& token) {
  Activity written;
  std::unique_lock lock(mutex_);
  for (std::chrono::milliseconds patience = kFirstWait;; patience = kRefresh) {
    changed_.wait_for(lock, token, patience, [&] { return activity_.shards != written.shards; });
    if (token.stop_requested()) return;
    written = activity_;
    lock.unlock();
    write(written);
    lock.lock();
    changed_.wait_for(lock, token, kPause, [] { return false; });
  }
}

void ActivityNote::write(const Activity& activity) const {
  // A reader never sees half a note.
  const fs::path aside = file_.parent_path() / (".efce-" + file_.filename().string());
  std::ofstream(aside) << fmt::format("{}\n{}\n", activity.threads,
                                      fmt::join(activity.shards, " "));
  std::error_code ignored;
  fs::rename(aside, file_, ignored);
}

Activity read_activity(const fs::path& work_folder) {
  Activity all;
  for_each_note(work_folder, [&](const fs::path& file, bool is_alive) {
    std::ifstream in(file);
    std::int64_t number = 0;
    if (!is_alive || !(in >> number)) return;
    all.threads += number;
    while (in >> number) all.shards.push_back(number);
  });
  return all;
}

void remove_dead_notes(const fs::path& work_folder) {
  for_each_note(work_folder, [](const fs::path& file, bool is_alive) {
    std::error_code ignored;
    if (!is_alive) fs::remove(file, ignored);
  });
}

}  // namespace efce
