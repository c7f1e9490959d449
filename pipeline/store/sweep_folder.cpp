#include "pipeline/store/sweep_folder.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/files/files.hpp"
#include "io/text/terms.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

/// The version of a sweep's own files. Each of its runs has a version of its own.
constexpr int kSweepFormatVersion = 1;

namespace fs = std::filesystem;

constexpr const char* kListName = "sweep.json";
constexpr const char* kFailuresName = "failures";
/// The names are in the order of removal.
constexpr std::array kSweepNames{"report.html", kFailuresName, kListName};

/// Returns null if the file is missing or is not JSON.
Json read_json(const fs::path& file) {
  constexpr std::size_t kMostBytes = std::size_t{256} << 20U;
  return Json::parse(read_if_present(file, kMostBytes).value_or("")).value_or(Json());
}

}  // namespace

bool SweepFolder::is_sweep() const {
  std::error_code ignored;
  return fs::is_directory(path_, ignored) && !is_present(path_ / "run.json") &&
         read_json(path_ / kListName)["sweep_format_version"].integer();
}

std::vector<Combination> SweepFolder::combinations() const {
  const fs::path file = path_ / kListName;
  const Json json = read_json(file);
  if (const auto version = json["sweep_format_version"].integer(); version > kSweepFormatVersion) {
    throw InputError(
        fmt::format("{} has format version {}: it needs a later efce", file.string(), *version));
  }
  const Json runs = json["runs"];
  std::vector<Combination> list;
  for (const auto run : indices(runs.size()))
    list.push_back({runs.item(run)["name"].string().value_or(""), runs.item(run)["values"]});
  const auto is_sound = [](const Combination& combination) {
    return combination.name.find('=') != std::string::npos &&
           combination.name.find('/') == std::string::npos && !combination.values.keys().empty();
  };
  if (list.empty() || !std::ranges::all_of(list, is_sound)) {
    throw ValidationError(fmt::format(
        "{} is damaged: running the sweep's job file writes it again, and keeps its runs",
        file.string()));
  }
  return list;
}

bool SweepFolder::is_own_file(const fs::path& file) {
  const fs::path whole = fs::absolute(file / "").parent_path();
  return std::ranges::count(kSweepNames, whole.filename().string()) > 0 &&
         SweepFolder(whole.parent_path()).is_sweep();
}

bool SweepFolder::owns(const fs::path& file) const {
  return std::ranges::any_of(kSweepNames,
                             [&](const char* name) { return lies_in(file, path_ / name); }) ||
         std::ranges::any_of(combinations(), [&](const Combination& combination) {
           return RunFolder(folder_of(combination)).owns(file);
         });
}

void SweepFolder::check_claim(const Sweep& sweep, bool fresh) const {
  std::error_code ignored;
  if (fs::exists(path_, ignored) && !fs::is_directory(path_, ignored))
    throw InputError(fmt::format("the output {} is a file, not a folder", path_.string()));
  if (const RunFolder run(path_); run.is_run()) {
    if (!fresh) {
      throw InputError(fmt::format(
          "{} belongs to another job: it holds one run, and this is a sweep. Choose another "
          "{}, or give {} to discard what it holds",
          path_.string(), terms().output, terms().fresh));
    }
    for (const auto combination : indices(sweep.combinations().size())) {
      std::optional<JobSpec> job;
      if (!Failure::of([&] { job = sweep.job(combination); })) run.check_discard(job.value());
    }
    return;
  }
  // Names are looked for first, as a part that starts alongside writes the list before the others.
  const auto* taken =
      std::ranges::find_if(kSweepNames, [&](const char* name) { return is_present(path_ / name); });
  if (taken != kSweepNames.end() && !is_sweep()) {
    throw InputError(fmt::format(
        "{} is not the folder of a sweep, and efce would overwrite its {}: choose another output, "
        "or remove that",
        path_.string(), *taken));
  }
}

void SweepFolder::claim(const Sweep& sweep, bool fresh) const {
  check_claim(sweep, fresh);
  if (const RunFolder run(path_); run.is_run()) run.discard();
  make_folder(path_);
  const auto listed = [](const Combination& combination) {
    return Json::object({{"name", combination.name}, {"values", combination.values}});
  };
  const Json list = Json::object({{"sweep_format_version", kSweepFormatVersion},
                                  {"runs", Json::array(sweep.combinations(), listed)}});
  if (read_json(path_ / kListName).line() == list.line()) return;
  remove_path(report());
  write_file(path_ / kListName, list.indented());
}

void SweepFolder::discard() const {
  for (const char* name : kSweepNames) remove_path(path_ / name);
}

fs::path SweepFolder::note_file(const Combination& combination) const {
  return path_ / kFailuresName / (combination.name + ".json");
}

SweepFolder::Note SweepFolder::note_on(const Combination& combination) const {
  const Json json = read_json(note_file(combination));
  const auto code = json["exit_code"].integer();
  if (!code) return {};
  // A note from before efce 1.2 has no kind.
  const ErrorKind kind =
      error_kind_named(json["error_kind"].text()).value_or(usual_kind(static_cast<int>(*code)));
  return {{kind, json["error"].text()}, json["refused"].boolean().value_or(false)};
}

void SweepFolder::write_note(const Combination& combination, const Note& note) const {
  remove_path(report());
  if (!note.failure) return remove_path(note_file(combination));
  make_folder(path_ / kFailuresName);
  write_file(note_file(combination), Json::object({{"exit_code", note.failure.code},
                                                   {"error", note.failure.message},
                                                   {"error_kind", name_of(note.failure.kind)},
                                                   {"refused", note.is_refusal}})
                                         .indented());
}

}  // namespace efce
