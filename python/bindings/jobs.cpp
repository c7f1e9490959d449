// The calls that run phases, in this process alone.
#include "cli/answers/answers.hpp"
#include "cli/console/events.hpp"
#include "pipeline/library/callback_observer.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/run.hpp"
#include "pipeline/store/paths.hpp"
#include "pipeline/sweep/sweep.hpp"
#include "python/bindings/shared_plan.hpp"

namespace efce::python {
namespace {

namespace fs = std::filesystem;

/// Passes each event to a function of the package. Each call of it also lets Python handle its
/// signals, so Ctrl-C arrives as an exception of a callback, and stops the run as such an exception
/// does.
class PythonObserver final : public CallbackObserver {
 public:
  PythonObserver(const Options& options, nb::handle on_event)
      : CallbackObserver(options), on_event_(on_event) {}

  void progress(const Progress& progress) override { tell(cli::progress_event(progress)); }
  void warn(const std::string& warning) override { tell(cli::warning_event(warning)); }
  void start_run(std::string_view name, std::size_t number, std::size_t total) override {
    tell(cli::run_event(name, number, total));
  }

 private:
  void tell(const Json& event) {
    guarded([&] {
      const nb::gil_scoped_acquire held;
      on_event_(as_object(event));
    });
  }

  nb::handle on_event_;
};

template <typename Work>
auto observed(const Options& options, nb::handle on_event, const Work& work) {
  return without_gil([&] { return PythonObserver(options, on_event).run(work); });
}

Failure run_request(Context& context, JobRequest request) {
  return run_in_folder(context, load_job(context, std::move(request))).failure;
}

Mode mode_for(bool solves) { return solves ? Mode::kSolve : Mode::kRefine; }

JobRequest request_of(const Context& context, const Source& source, Mode mode = Mode::kRefine) {
  return read_request(context, source.file, mode, source.game);
}

JobReading reading_of(const Source& source, const Options& options) {
  JobReading reading = job_reading(options.overrides);
  reading.game = source.game;
  return reading;
}

nb::object run_one(const Source& source, const Options& options, nb::handle on_event, bool solves) {
  const Failure failure = observed(options, on_event, [&](Context& context) {
    return run_request(context, request_of(context, source, mode_for(solves)));
  });
  return failure ? as_object(cli::error_event(failure)) : nb::none();
}

void run_all(const Source& source, const Options& options, nb::handle on_event, bool solves) {
  observed(options, on_event, [&](Context& context) {
    const SweepSource sweep = find_sweep_at(context, source.file).value();
    const auto work = [&](Context& own, const SweepTask& /*task*/, const JobSpec& job) {
      return run_request(
          own, {job, sweep.jobs ? mode_for(solves) : mode_at(job.output, job, mode_for(solves))});
    };
    return run_sweep(context, sweep,
                     {.tasks = tasks_of_part(sweep.combinations.size(), {}, false),
                      .mode = mode_for(solves),
                      .work = work});
  });
}

nb::object check_one(const Source& source, const Options& options, nb::handle on_event) {
  const Judgement judgement = observed(options, on_event, [&](Context& context) {
    return check_job(context, request_of(context, source));
  });
  return nb::make_tuple(as_object(cli::describe(judgement).json), judgement.job.blueprint.text);
}

nb::object forecast_one(const Source& source, const Options& options, nb::handle on_event,
                        bool solves, std::optional<int> ranks) {
  return as_object(observed(options, on_event, [&](Context& context) {
    Inputs inputs = load_job(context, request_of(context, source, mode_for(solves)));
    return cli::describe(dry_run(context, std::move(inputs), ranks)).json;
  }));
}

nb::object forecast_cuts(const Source& source, const Options& options, nb::handle on_event) {
  return as_object(observed(options, on_event, [&](Context& context) {
    return cli::describe(list_cuts(context, request_of(context, source).job)).json;
  }));
}

SharedPlan prepare_for_play(const Source& source, const Options& options, nb::handle on_event) {
  return observed(options, on_event, [&](Context& context) {
    return plan_in_play(prepare(context, load_job(context, request_of(context, source))), options);
  });
}

/// Whether the job is a sweep, and the folder that the job itself names, if any.
nb::object look_up(const Source& source, const Options& options) {
  if (SweepFolder(source.file).is_sweep()) return nb::make_tuple(true, source.file);
  JobReading reading = reading_of(source, options);
  reading.default_output = fs::path();
  const std::optional<Sweep> sweep = sweep_at(source.file, reading);
  const fs::path output = sweep ? sweep->output : read_job_at(source.file, reading).output;
  return nb::make_tuple(sweep.has_value(), output.empty() ? nb::none() : nb::cast(output));
}

nb::object names_of_players(const Source& source, const Options& options) {
  return as_object(without_gil([&] {
    const JobSpec job = read_job_at(source.file, reading_of(source, options));
    return Json::array(player_names(*load_game(job.game)));
  }));
}

}  // namespace

void bind_jobs(nb::module_& core) {
  nb::class_<Options>(core, "Options")
      .def(nb::init<>())
      .def_rw("overrides", &Options::overrides)
      .def_rw("output", &Options::output)
      .def_rw("threads", &Options::threads)
      .def_rw("max_memory", &Options::max_memory)
      .def_rw("max_seconds", &Options::max_seconds)
      .def_rw("fresh", &Options::fresh);
  core.def("look_up", look_up);
  core.def("player_names", names_of_players);
  core.def("run", run_one);
  core.def("sweep", run_all);
  core.def("check", check_one);
  core.def("forecast", forecast_one, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  core.def("cuts", forecast_cuts);
  core.def("prepare_for_play", prepare_for_play);
}

}  // namespace efce::python
