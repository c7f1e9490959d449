#include "pipeline/store/folder.hpp"

#include <algorithm>
#include <array>
#include <ctime>

#include <fmt/chrono.h>

#include "efce/version.hpp"
#include "io/efg/efg.hpp"
#include "io/files/files.hpp"
#include "io/files/lock_file.hpp"
#include "io/files/process_tag.hpp"
#include "io/json/json.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/terms.hpp"
#include "pipeline/store/differences.hpp"
#include "pipeline/store/sweep_folder.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;

/// The names are in the order of removal: verdicts go before what they speak of.
constexpr std::array kOwnNames{"summary.json", "result.h5",   "report.html", "trunk.h5", "shards",
                               "work",         "prepared.h5", "log",         "job.yaml", "inputs"};
constexpr const char* kIdentityName = "run.json";

void refresh_copy(const fs::path& from, const fs::path& to) {
  make_folder(to.parent_path());
  if (!have_same_contents(to, from)) copy_contents(from, to);
}

/// The job of any call that the folder's log records. All have the same identity.
std::optional<std::string> logged_job(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder / "log", ignored)) {
    const auto record = Json::parse(read_if_present(entry.path()).value_or(""));
    if (auto job = record.value_or(Json())["job"].string()) return job;
  }
  return {};
}

}  // namespace

JobSpec with_copied_inputs(JobSpec job) {
  if (is_game_format(job.game.name)) job.game.path = "inputs/game." + job.game.name;
  if (!job.blueprint.path.empty()) {
    job.blueprint.path =
        job.blueprint.kind == BlueprintKind::kRun ? "inputs/blueprint" : "inputs/blueprint.csv";
  }
  job.output.clear();
  return job;
}

std::string stored_job_text(JobSpec job) { return job_text(with_copied_inputs(std::move(job))); }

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
  return Identity{*fingerprint,
                  json["whole_game"].boolean().value_or(false) ? Mode::kSolve : Mode::kRefine};
}

bool RunFolder::owns(const fs::path& file) const {
  const auto holds = [&](const char* name) { return lies_in(file, path_ / name); };
  return holds(kIdentityName) || std::ranges::any_of(kOwnNames, holds);
}

RunFolder::Identity RunFolder::identity() const {
  if (auto identity = find_identity()) return *identity;
  if (const SweepFolder sweep(path_); sweep.is_sweep()) {
    throw InputError(
        fmt::format("{} holds a sweep: name one of its runs, such as {}", path_.string(),
                    shell_word(sweep.folder_of(sweep.combinations().front()).string())));
  }
  std::error_code ignored;
  throw InputError(fmt::format("{} is not a run folder: {}", path_.string(),
                               fs::is_directory(path_, ignored) ? "it has no run.json of efce's"
                               : fs::exists(path_, ignored)     ? "it is a file"
                                                                : "it does not exist"));
}

Outline RunFolder::read_outline() const {
  require_whole(prepared_file(), outline_seal(identity().fingerprint),
                remedy("run", path_, "prepares the job again"));
  return efce::read_outline(prepared_file());
}

ResultReader RunFolder::result() const { return ResultReader(path_, identity().fingerprint); }

JobSpec RunFolder::job(const std::vector<std::string>& overrides) const {
  const fs::path file = path_ / "job.yaml";
  require_run();
  if (!is_present(file)) {
    throw IncompleteError(
        fmt::format("{} is missing: run or prepare the job's own file again", file.string()));
  }
  JobSpec job = read_job(file, job_reading(overrides));
  job.output = path_;
  return job;
}

Inputs RunFolder::load(const std::vector<std::string>& overrides) const {
  const Identity own = identity();
  const auto refusal = [&](const std::string& cause) {
    return InputError(fmt::format(
        "{}. The game, the blueprint, the cut, the concept, the mediator, commitment, the floors, "
        "the bounds, the objective and the "
        "weights of a run cannot change, by {}",
        cause, overrides.empty() ? "an edit of its job.yaml or its inputs" : terms().overrides));
  };
  JobSpec spec = job(overrides);
  if (!spec.depth && !is_solved_whole(spec, own.mode))
    throw refusal(
        fmt::format("{} was cut at a depth that the job no longer names", path_.string()));
  Inputs inputs = load_inputs(std::move(spec), own.mode);
  inputs.warnings.clear();
  if (inputs.fingerprint != own.fingerprint) throw refusal(describe_owner(inputs));
  return inputs;
}

std::string RunFolder::describe_owner(const Inputs& inputs) const {
  const bool is_solve = seeks_equilibrium(identity().mode);
  std::string differences;
  if (is_solve != seeks_equilibrium(inputs.mode)) {
    differences = "it is the folder of an " + command_name(is_solve ? "solve" : "run");
  } else {
    // The folder's job.yaml may be the very file that was edited, so its log is asked first.
    const auto logged = logged_job(path_);
    static_cast<void>(Failure::of([&] {
      differences = describe_differences(
          logged ? parse_job(*logged, path_ / "job.yaml", job_reading()) : job(), inputs.job,
          Keys::kIdentity);
    }));
  }
  return fmt::format(
      "{} belongs to another job: {}", path_.string(),
      differences.empty() ? "its job.yaml or its inputs have been edited" : differences);
}

void RunFolder::check_claim(const Inputs& inputs, bool fresh) const {
  std::error_code ignored;
  if (fs::exists(path_, ignored) && !fs::is_directory(path_, ignored)) {
    throw InputError(fmt::format("the output {} is a file, not a folder", path_.string()));
  }
  const bool holds_sweep = SweepFolder(path_).is_sweep();
  if (holds_sweep && !fresh) {
    throw InputError(
        fmt::format("{} belongs to another job: it holds a sweep. Choose another {}, or give {} to "
                    "discard the sweep's list of runs",
                    path_.string(), terms().output, terms().fresh));
  }
  // Names are looked for first, as a job that starts alongside writes run.json before any of them.
  const auto exists = [&](const char* name) {
    const bool is_sweeps = holds_sweep && path_ / name == report();
    return !is_sweeps && fs::exists(fs::symlink_status(path_ / name, ignored));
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
    throw InputError(fmt::format("{}. Choose another {}, or give {} to discard what it holds",
                                 describe_owner(inputs), terms().output, terms().fresh));
  }
  check_discard(inputs.job);
}

void RunFolder::check_discard(const JobSpec& job) const {
  std::error_code ignored;
  for (const fs::path& input : {job.game.path, job.blueprint.path}) {
    if (!input.empty() && (fs::equivalent(input, path_, ignored) || owns(input))) {
      throw InputError(fmt::format("{} would discard the input {}: choose another {}",
                                   terms().fresh, input.string(), terms().output));
    }
  }
}

void RunFolder::discard() const {
  for (const char* name : kOwnNames) remove_path(path_ / name);
  remove_path(path_ / kIdentityName);
}

void RunFolder::claim(const Inputs& inputs, bool fresh) const {
  check_claim(inputs, fresh);
  if (const SweepFolder sweep(path_); sweep.is_sweep()) sweep.discard();
  make_folder(path_);
  // Of two different jobs that both found the folder free, the second is refused here.
  const LockFile lock(path_ / kIdentityName);
  check_claim(inputs, fresh);
  if (fresh || !find_identity()) {
    if (fresh) {
      for (const char* name : kOwnNames) remove_path(path_ / name);
    }
    write_file(path_ / kIdentityName, Json::object({{"format_version", format_version_of(inputs)},
                                                    {"fingerprint", inputs.fingerprint},
                                                    {"whole_game", seeks_equilibrium(inputs.mode)}})
                                          .indented());
  }
  copy_inputs(inputs.job);
  store_job(inputs.job);
}

void RunFolder::copy_inputs(const JobSpec& job) const {
  const JobSpec stored = with_copied_inputs(job);
  if (!job.game.path.empty()) refresh_copy(job.game.path, path_ / stored.game.path);
  if (job.game.object) {
    make_folder((path_ / stored.game.path).parent_path());
    replace_file(path_ / stored.game.path, [&](std::ostream& out) {
      write_exact_efg(out, *job.game.object);
      if (std::cmp_less_equal(std::streamoff(out.tellp()), limits::kGameBytes)) return;
      throw InputError(fmt::format(
          "a run folder keeps this game as an .efg file, which would be over the limit of {} GiB",
          limits::kGameBytes >> 30U));
    });
  }
  if (job.blueprint.text) {
    make_folder(blueprint_file().parent_path());
    return replace_file(blueprint_file(), [&](std::ostream& out) { out << *job.blueprint.text; });
  }
  if (job.blueprint.path.empty()) return;
  const fs::path& from = job.blueprint.path;
  const fs::path to = path_ / stored.blueprint.path;
  if (job.blueprint.kind != BlueprintKind::kRun) return refresh_copy(from, to);
  for (const auto shard : indices(ResultReader(from).shard_count())) {
    refresh_copy(shard_name(from, "", shard).file, shard_name(to, "", shard).file);
  }
  refresh_copy(ResultReader::path_in(from), ResultReader::path_in(to));
}

bool RunFolder::stores(const JobSpec& job) const {
  return read_if_present(path_ / "job.yaml") == stored_job_text(job);
}

void RunFolder::store_job(const JobSpec& job) const {
  if (stores(job)) return;
  withdraw_result();
  write_file(path_ / "job.yaml", stored_job_text(job));
}

void RunFolder::withdraw_result() const {
  for (const fs::path& file : {summary(), ResultReader::path_in(path_), report()})
    remove_path(file);
}

void RunFolder::record_call(std::string_view command, const JobSpec& job,
                            const Context& context) const {
  const std::time_t seconds = std::time(nullptr);
  std::tm now{};
  gmtime_r(&seconds, &now);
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
  for (const char* name :
       {".", "shards", "work", "work/joint", "log", "inputs", "inputs/blueprint/shards"}) {
    remove_abandoned_files(path_ / name);
  }
}

}  // namespace efce
