// The members of `Job`, and `run`: the commands as a program calls them.
#include "efce/job.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/efce.hpp"
#include "io/job/yaml.hpp"
#include "io/text/message.hpp"
#include "pipeline/library/callback_observer.hpp"
#include "pipeline/library/contents.hpp"
#include "pipeline/library/policy.hpp"
#include "pipeline/library/stored_game.hpp"
#include "pipeline/prepare/cuts.hpp"
#include "pipeline/ranks/stopping.hpp"
#include "pipeline/run.hpp"
#include "pipeline/store/paths.hpp"

namespace efce {
namespace {

bool names_blueprint(std::string_view setting) { return setting.starts_with("blueprint"); }

}  // namespace

/// Does all of running a job that needs the job's private members.
class JobRunner {
 public:
  static Result run(const Job& job, Mode mode, const Options& options) {
    return CallbackObserver(options).run([&](Context& context) {
      Inputs inputs = load(job, mode, context);
      for (const std::string& warning : inputs.warnings) context.warn(warning);
      const std::filesystem::path output = inputs.job.output;
      if (!output.empty()) {
        const Failure failure = run_in_folder(context, std::move(inputs)).failure;
        return checked(Result::open(output), failure);
      }
      auto store = std::make_unique<MemoryStore>();
      const Failure failure = run_job(context, std::move(inputs), *store).failure;
      return checked(Result(std::make_shared<Result::Contents>(std::move(store))), failure);
    });
  }

 private:
  static Result checked(Result result, const Failure& failure) {
    if (failure.kind == ErrorKind::kUnfinishedSolve)
      throw UnfinishedSolveError(failure.message, std::move(result));
    failure.raise();
    return result;
  }

  static JobSpec read(const Job& job, const Options& options) {
    JobReading reading = job_reading(job.overrides_);
    reading.overrides.insert(reading.overrides.end(), options.overrides.begin(),
                             options.overrides.end());
    reading.place_of_override = [](std::string_view setting) {
      return "the setting " + excerpt(setting);
    };
    reading.default_output = std::filesystem::path();
    reading.game = job.game_;
    JobSpec spec =
        job.file_.empty() ? parse_job("", "the job", reading) : read_job_at(job.file_, reading);
    if (!options.output.empty()) spec.output = options.output;
    return spec;
  }

  static Inputs load(const Job& job, Mode mode, const Context& context) {
    JobSpec spec = read(job, context.options());
    if (!job.file_.empty()) mode = mode_at(job.file_, spec, mode);
    choose_cut(context, spec, mode);
    // A result in memory reads such a blueprint later, perhaps from another working directory.
    if (spec.blueprint.kind == BlueprintKind::kRun)
      spec.blueprint.path = std::filesystem::absolute(spec.blueprint.path);

    Inputs inputs;
    stoppable_together(context, "reading",
                       [&] { inputs = load_with_objects(job, std::move(spec), mode, context); });
    return inputs;
  }

  /// Takes the game and the policy that the program gave as objects, if it gave any.
  static Inputs load_with_objects(const Job& job, JobSpec spec, Mode mode, const Context& context) {
    const bool has_policy =
        job.policy_ && std::ranges::none_of(context.options().overrides, names_blueprint);
    const std::shared_ptr<const Game> object = spec.game.object;
    // The text, its growth and the tree that is read from it are in memory at once.
    if (object && meets_a_folder(spec))
      spec.game.object = as_stored(*object, context.capacities().front().memory / 4);
    if (has_policy) {
      spec.blueprint = {
          .kind = BlueprintKind::kBehaviour,
          .path = "the policy as a behaviour file",
          .text = behaviour_text(*(object ? object : load_game(spec.game)), job.policy_)};
    }
    return load_inputs(std::move(spec), mode);
  }
};

Job::Job(std::string_view game, const Parameters& parameters) {
  set("game.name", game);
  for (const auto& [name, value] : parameters) set("game." + name, value);
}

Job::Job(std::shared_ptr<const Game> game) : game_(std::move(game)) {
  if (!game_) throw InputError("a job needs a game, and not a null pointer");
}

Job Job::from_file(std::filesystem::path file) {
  if (file.empty()) throw InputError("a job file needs a name");
  Job job;
  job.file_ = std::move(file);
  return job;
}

Job& Job::set(std::string_view key, std::string_view value) {
  overrides_.push_back(fmt::format("{}={}", key, value));
  if (names_blueprint(key)) policy_ = nullptr;
  return *this;
}

Job& Job::set(std::string_view key, double value) { return set(key, fmt::format("{}", value)); }

Job& Job::set_path(std::string_view key, const std::filesystem::path& path) {
  return set(key, yaml_string(path.string()));
}

Job& Job::set_blueprint(Policy policy) {
  set("blueprint", "null");
  policy_ = std::move(policy);
  return *this;
}

Result Job::run(const Options& options) const {
  return JobRunner::run(*this, Mode::kRefine, options);
}
Result Job::solve(const Options& options) const {
  return JobRunner::run(*this, Mode::kSolve, options);
}

Summary run(const std::filesystem::path& job_file, const Options& options) {
  return CallbackObserver(options).run([&](Context& context) {
    const Conclusion conclusion =
        run_in_folder(context, load_job(context, read_request(context, job_file, Mode::kRefine)));
    conclusion.failure.raise();
    return conclusion.summary;
  });
}

}  // namespace efce
