// The calls that run stages, in this process alone.
#include "cli/answers/answers.hpp"
#include "pipeline/commands.hpp"
#include "pipeline/library/callback_observer.hpp"
#include "pipeline/store/folder.hpp"
#include "pipeline/sweep/sweep.hpp"
#include "python/bindings/bindings.hpp"

namespace efce::python {
namespace {

namespace fs = std::filesystem;

/// Tells a `Watcher` of the package. Each call of it also lets Python handle its signals, so Ctrl-C
/// arrives as an exception of a callback, and stops the run as such an exception does.
class PythonObserver final : public CallbackObserver {
 public:
  PythonObserver(const Options& options, nb::handle watcher)
      : CallbackObserver(options), watcher_(watcher) {}

  void progress(const Progress& progress) override {
    const std::string solver = progress.solver ? cli::solver_text(*progress.solver) : "";
    tell([&] { watcher_.attr("progress")(as_text(progress.stage), progress.fraction, solver); });
  }
  void warn(const std::string& warning) override {
    tell([&] { watcher_.attr("warn")(as_text(warning)); });
  }
  void start_run(std::string_view /*name*/, std::size_t number, std::size_t total) override {
    tell([&] { watcher_.attr("start_run")(number, total); });
  }

 private:
  void tell(const std::function<void()>& call) {
    guarded([&] {
      const nb::gil_scoped_acquire held;
      call();
    });
  }

  nb::handle watcher_;
};

template <typename Work>
auto observed(const Options& options, nb::handle watcher, const Work& work) {
  return without_gil([&] { return PythonObserver(options, watcher).run(work); });
}

Failure run_request(Context& context, JobRequest request) {
  return run_job(context, load_job(context, std::move(request))).failure;
}

Mode mode_for(bool solves) { return solves ? Mode::kSolve : Mode::kRefine; }

nb::object run_one(const fs::path& source, const Options& options, nb::handle watcher,
                   bool solves) {
  const Failure failure = observed(options, watcher, [&](Context& context) {
    return run_request(context, read_request(context, source, mode_for(solves)));
  });
  return nb::make_tuple(failure.code, as_text(failure.message));
}

void run_all(const fs::path& source, const Options& options, nb::handle watcher, bool solves) {
  observed(options, watcher, [&](Context& context) {
    const SweepSource sweep = find_sweep_at(context, source).value();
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

nb::object check_one(const fs::path& source, const Options& options, nb::handle watcher) {
  const Judgement judgement = observed(options, watcher, [&](Context& context) {
    return check_job(context, read_request(context, source, Mode::kRefine));
  });
  return as_object(cli::describe(judgement).json);
}

/// Whether it is a sweep, and the folder that the job itself names, if any.
nb::object look_up(const fs::path& source, const Options& options) {
  if (SweepFolder(source).is_sweep()) return nb::make_tuple(true, source);
  JobReading reading = job_reading(options.overrides);
  reading.default_output = fs::path();
  const std::optional<Sweep> sweep = sweep_at(source, reading);
  const fs::path output = sweep ? sweep->output : read_job_at(source, reading).output;
  return nb::make_tuple(sweep.has_value(), output.empty() ? nb::none() : nb::cast(output));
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
  core.def("run", run_one);
  core.def("sweep", run_all);
  core.def("check", check_one);
}

}  // namespace efce::python
