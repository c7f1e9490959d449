#include "pipeline/stages/activity.hpp"

#include <fstream>

#include <fmt/format.h>

#include "io/files.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPrefix = "running-";
constexpr double kRefreshSeconds = 10;
/// A job on another host is taken for dead once its note is this old.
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

ActivityNote::ActivityNote(const fs::path& work_folder)
    : file_(work_folder / (std::string(kPrefix) + process_tag())) {}

ActivityNote::~ActivityNote() {
  std::error_code ignored;
  fs::remove(file_, ignored);
}

void ActivityNote::update(const Activity& activity) {
  if (activity.shards.empty() || (!written_.empty() && since_written_.seconds() < 1)) return;
  std::string text = fmt::format("{}\n{}\n", activity.threads, fmt::join(activity.shards, " "));
  if (text == written_ && since_written_.seconds() < kRefreshSeconds) return;
  // A reader never sees half a note. No sync, which could hold up the handing out of tasks.
  const fs::path aside = file_.parent_path() / (".efce-" + file_.filename().string());
  std::ofstream(aside) << text;
  std::error_code ignored;
  fs::rename(aside, file_, ignored);
  written_ = std::move(text);
  since_written_ = {};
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
