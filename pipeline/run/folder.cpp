#include "pipeline/run/folder.hpp"

#include <algorithm>
#include <array>
#include <ctime>

#include <fmt/chrono.h>

#include "io/files.hpp"
#include "io/hash.hpp"
#include "io/json.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

/// In the order of removal: verdicts go before what they speak of.
constexpr std::array kOwnNames{"summary.json", "result.h5", "report.html", "shards", "work",
                               "prepared.h5",  "log",       "job.yaml",    "inputs"};
constexpr const char* kIdentityName = "run.json";

std::optional<std::string> read_if_present(const fs::path& file) {
  constexpr std::size_t kMostBytes = std::size_t{1} << 20U;
  std::string text;
  const auto take = [&](std::string_view piece) { return (text += piece).size() < kMostBytes; };
  return read_pieces(file, take) ? std::optional(text) : std::nullopt;
}

Job with_copied_inputs(Job job) {
  if (!job.game.path.empty()) job.game.path = "inputs/game.efg";
  if (!job.blueprint.path.empty()) {
    job.blueprint.path =
        job.blueprint.kind == BlueprintKind::kRun ? "inputs/blueprint" : "inputs/blueprint.csv";
  }
  job.output.clear();
  return job;
}

bool lies_in(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  const fs::path relative = fs::relative(path, folder, error);
  return !relative.empty() && *relative.begin() != "..";
}

std::optional<std::uint64_t> hash_file(const fs::path& file) {
  Hasher hasher;
  const auto take = [&](std::string_view piece) {
    hasher.add(piece);
    return true;
  };
  return read_pieces(file, take) ? std::optional(hasher.value()) : std::nullopt;
}

void refresh_copy(const fs::path& from, const fs::path& to) {
  make_folder(to.parent_path());
  if (const auto copied = hash_file(to); !copied || copied != hash_file(from))
    copy_contents(from, to);
}

}  // namespace

std::string stored_job_text(Job job) { return job_text(with_copied_inputs(std::move(job))); }

std::optional<RunFolder::Identity> RunFolder::find_identity() const {
  const fs::path file = path_ / kIdentityName;
  const Json json = Json::parse(read_if_present(file).value_or("")).value_or(Json());
  const auto version = json["format_version"].integer();
  const auto fingerprint = json["fingerprint"].string();
  if (!version || !fingerprint) return {};
  if (*version > kFormatVersion) {
    throw InputError(
        fmt::format("{} has format version {}: it needs a later efce", file.string(), *version));
  }
  return Identity{*fingerprint, json["whole_game"].boolean().value_or(false)};
}

bool RunFolder::owns(const fs::path& file) const {
  const auto holds = [&](const char* name) {
    return lies_in(fs::absolute(file), fs::absolute(path_ / name));
  };
  return holds(kIdentityName) || std::ranges::any_of(kOwnNames, holds);
}

RunFolder::Identity RunFolder::identity() const {
  if (auto identity = find_identity()) return *identity;
  std::error_code ignored;
  throw InputError(fmt::format("{} is not a run folder: {}", path_.string(),
                               fs::is_directory(path_, ignored) ? "it has no run.json of efce's"
                               : fs::exists(path_, ignored)     ? "it is a file"
                                                                : "it does not exist"));
}

ResultReader RunFolder::result() const {
  if (check_seal(ResultReader::path_in(path_), {"result", identity().fingerprint}, nullptr, 0) ==
      Condition::kForeign) {
    throw ValidationError(
        fmt::format("{} {}", ResultReader::path_in(path_).string(), describe(Condition::kForeign)));
  }
  return ResultReader(path_);
}

Job RunFolder::job(const std::vector<std::string>& overrides) const {
  const fs::path file = path_ / "job.yaml";
  require_run();
  if (std::error_code ignored; !fs::exists(file, ignored)) {
    throw IncompleteError(fmt::format("{} is missing: prepare the job again", file.string()));
  }
  Job job = read_job(file, overrides);
  job.output = path_;
  return job;
}

Inputs RunFolder::load(const std::vector<std::string>& overrides) const {
  const Identity own = identity();
  Inputs inputs = load_inputs(job(overrides), own.whole_game);
  inputs.warnings.clear();
  if (inputs.fingerprint == own.fingerprint) return inputs;
  throw InputError(fmt::format(
      "{} belongs to another job than {}: the game, the blueprint, the cut, the bounds and the "
      "objective of a run cannot change",
      path_.string(),
      overrides.empty() ? "its job.yaml and inputs now describe" : "--set makes of it"));
}

void RunFolder::check_claim(const Inputs& inputs, bool fresh) const {
  std::error_code ignored;
  if (fs::exists(path_, ignored) && !fs::is_directory(path_, ignored)) {
    throw InputError(fmt::format("the output {} is a file, not a folder", path_.string()));
  }
  // Names are looked for first, as a job that starts alongside writes run.json before any of them.
  const auto exists = [&](const char* name) {
    return fs::exists(fs::symlink_status(path_ / name, ignored));
  };
  const auto* taken = std::ranges::find_if(kOwnNames, exists);
  const bool has_identity_file = exists(kIdentityName);
  const auto identity = find_identity();
  if (!identity && (taken != kOwnNames.end() || has_identity_file)) {
    throw InputError(fmt::format(
        "{} is not a run folder, and efce would overwrite its {}: choose another output",
        path_.string(), has_identity_file ? kIdentityName : *taken));
  }
  if (!identity || (identity->fingerprint == inputs.fingerprint && !fresh)) return;
  if (!fresh) {
    throw InputError(
        fmt::format("{} belongs to another job: choose another --output, or give "
                    "--fresh to discard what it holds",
                    path_.string()));
  }
  for (const fs::path& input : {inputs.job.game.path, inputs.job.blueprint.path}) {
    if (!input.empty() && (fs::equivalent(input, path_, ignored) || owns(input))) {
      throw InputError(fmt::format("--fresh would discard the input {}: choose another --output",
                                   input.string()));
    }
  }
}

void RunFolder::claim(const Inputs& inputs, bool fresh) const {
  check_claim(inputs, fresh);
  make_folder(path_);
  // Of two different jobs that both found the folder free, the second is refused here.
  const Turn turn(path_ / kIdentityName);
  check_claim(inputs, fresh);
  if (fresh || !find_identity()) {
    if (fresh) {
      for (const char* name : kOwnNames) remove_path(path_ / name);
    }
    write_file(path_ / kIdentityName, Json::object({{"format_version", kFormatVersion},
                                                    {"fingerprint", inputs.fingerprint},
                                                    {"whole_game", inputs.whole_game}})
                                          .indented());
  }
  copy_inputs(inputs.job);
  store_job(inputs.job);
}

void RunFolder::copy_inputs(const Job& job) const {
  const Job stored = with_copied_inputs(job);
  if (!job.game.path.empty()) refresh_copy(job.game.path, path_ / stored.game.path);
  if (job.blueprint.path.empty()) return;
  const fs::path& from = job.blueprint.path;
  const fs::path to = path_ / stored.blueprint.path;
  if (job.blueprint.kind != BlueprintKind::kRun) return refresh_copy(from, to);
  for (const auto shard : indices(ResultReader(from).shard_count())) {
    refresh_copy(shard_name(from, "", shard).file, shard_name(to, "", shard).file);
  }
  refresh_copy(ResultReader::path_in(from), ResultReader::path_in(to));
}

bool RunFolder::stores(const Job& job) const {
  return read_if_present(path_ / "job.yaml") == stored_job_text(job);
}

void RunFolder::store_job(const Job& job) const {
  if (stores(job)) return;
  withdraw_result();
  write_file(path_ / "job.yaml", stored_job_text(job));
}

void RunFolder::withdraw_result() const {
  for (const fs::path& file : {summary(), ResultReader::path_in(path_), report()})
    remove_path(file);
}

void RunFolder::record_call(std::string_view command, const Job& job,
                            const Context& context) const {
  const std::tm now = fmt::gmtime(std::time(nullptr));
  const auto threads = [](const Capacity& capacity) { return capacity.threads; };
  const Json record = Json::object({{"command", command},
                                    {"started", fmt::format("{:%FT%TZ}", now)},
                                    {"version", kVersion},
                                    {"ranks", context.cluster().size()},
                                    {"hosts", Json::array(context.hosts())},
                                    {"threads", Json::array(context.capacities(), threads)},
                                    {"job", stored_job_text(job)}});
  make_folder(path_ / "log");
  write_file(path_ / "log" / fmt::format("{:%Y%m%dT%H%M%S}-{}.json", now, process_tag()),
             record.indented());
}

void RunFolder::tidy() const {
  make_folder(path_ / "shards");
  make_folder(work());
  for (const char* name : {".", "shards", "work", "log", "inputs", "inputs/blueprint/shards"}) {
    remove_abandoned_files(path_ / name);
  }
}

}  // namespace efce
